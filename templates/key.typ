<% include "page.typ" %>
#masthead[<< course >>][Answer key<% if student %> for << student.name >> (<< student.id >>)<% endif %> #h(1em) << points >>][<< title >>]

#text(fill: faint)[Any other fresh names, order of equations and legal order of steps are right too.]
<% for question in questions %>
#question[Question << question.number >>][<< question.points >>]
#block(sticky: true, width: 100%)[
<%- for item in question.blocks %><% include "block.typ" %><% endfor -%>
]
<%- for section in question.sections %>
#section[<% if section.letter %>(<< section.letter >>) <% endif %><< section.title >>][<% if section.points %><< section.points >><% endif %>]
<% for item in section.blocks %>
<%- set leads = not loop.last and (item.kind == "text" or item.kind == "display" and section.blocks[loop.index].kind == "canvas") %>
<%- if leads %>
#block(sticky: true, width: 100%)[<% endif %><% include "block.typ" %><% if leads %>]
<% endif %><% endfor %>
<%- endfor %>
<% endfor %>
