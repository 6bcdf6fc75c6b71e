<%- if cropped -%>
#set page(width: << width | safe >> * 10pt + 12pt, height: auto, margin: 6pt, fill: white)
#set text(font: "New Computer Modern", size: 10pt)
<% endif -%>
<% include "prelude.typ" %>
<%- for section in sections %>
<%- if sections | length > 1 %>
#block(sticky: true, strong[<< section.title >>])
<% endif %>
<%- for item in section.blocks %><% include "block.typ" %><% endfor %>
<%- endfor %>
