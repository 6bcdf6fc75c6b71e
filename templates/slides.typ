#set document(<% if title %>title: [<< title >>], <% endif %>date: none)
#set page(width: 160mm, height: 90mm, margin: 0mm, fill: white)
#set text(font: "New Computer Modern", size: 10pt)

<% include "prelude.typ" %>
// The canvas is 40 em by 18 em.
#let slide(title, rule, reason, canvas) = page({
  place(dx: 2em, dy: 1.1em, box(width: 41.3em)[#text(1.3em, weight: "bold", fill: ink, title) #h(1fr) #text(1.1em, fill: ink, smallcaps(rule))])
  place(dx: 2em, dy: 2.6em, line(length: 41.3em, stroke: 0.8pt + ink))
  place(dx: 2.65em, dy: 3em, box(width: 40em, height: 18em, canvas))
  place(dy: 21.5em, block(width: 100%, height: 4.1em, fill: luma(240), inset: (x: 2em), align(horizon, reason)))
})
<% if title %>
#page(margin: 2em, align(horizon)[
  #text(1.2em, fill: faint, smallcaps[<< course >>])

  #text(2em, weight: "bold", fill: ink)[<< title >>]
])
<% endif %>
<%- for slide in slides %><% set marks = slide.marks %>
#slide([<< slide.title >>], [<< slide.rule >>], [<< slide.reason | safe >>], {
<%- include "marks.typ" %>})
<% endfor %>
