<% include "answers.typ" %>
