#set document(title: [<< title >>], date: none)
#set page(paper: "a4", margin: 20mm, numbering: "1")
#set text(font: "New Computer Modern", size: 10pt)
#show raw: set text(size: 8.5pt)

#text(1.5em, weight: "bold", fill: rgb("#00497a"))[<< title >>]

#raw(block: true, ("",
<%- for line in lines %>
  << line | safe >>,
<%- endfor %>
).join("\n"))
