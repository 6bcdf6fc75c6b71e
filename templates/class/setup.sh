#!/bin/sh
# Gradescope runs this once, as it builds the image. The autograder needs nothing installed.
exit 0
