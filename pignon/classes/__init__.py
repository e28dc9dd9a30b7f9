"""Classes, worked out from the folders of their exams. No mark or list is stored a second time.

    listings -> grouping -> summaries -> people -> results

`erasing` takes a student out of those folders, and `jobs` is the way in for both fronts.
"""

from pignon_grader.wording.messages import Topic

say = Topic("classes")
