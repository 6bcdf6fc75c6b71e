<% include "page.typ" %>
#let student(id) = [Student: #raw(id)]
#let base-types(names) = none
#let answer(number, part, body) = {
  let body = [#body]
  section[Question #number: #part][]
  // A heading stays with what follows it, so a run of blank answers could not break over pages.
  let is-blank = body.at("children", default: (body,)).all(it => it in ([], [ ], parbreak()))
  if is-blank { text(fill: faint)[Not answered yet.] } else { body }
}

// Write each answer between its brackets, as math, as a tree, or as plain text in a raw block.
// A tree is #tree(rule(name: "RULE", premise, premise, $conclusion$)); fractions and curryst are read too.
// `typesheet lint` shows how this file is read.

#masthead[<< course >>][][<< title >>]
<% if student %>
#student(<< student_argument | safe >>)
<% endif %>
<%- if base_types_argument %>
#base-types(<< base_types_argument | safe >>)
<% endif %>
<%- for question in questions %><% for part in question.parts %>
#answer("<< question.number >>", "<< part.part | safe >>")[
<%- for paragraph in part.paragraphs %>
<< paragraph | safe >>
<% else %>
  // << part.shape | safe >>

<% endfor -%>
]
<% endfor %><% endfor %>
