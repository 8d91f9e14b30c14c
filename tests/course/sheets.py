"""Made-up grade sheets, and the rows of marks that go into them."""

import csv
import io

from tools.course.marks import Row

CANVAS = """\
Student,ID,SIS User ID,SIS Login ID,Section,hw1 (4711),hw10 (4712),Current Score
,,,,,Manual Posting,,
    Points Possible,,,,,20.00,20.00,(read only)
"Núñez, José",11,007,jose,A; B,,12.50,62.50
"Li, Bo",22,11,bo,A,3.25,EX,16.25
"Ek, Cy",33,,cy,A,EX,,
"Ott, Di",44,,di,A,7.00,,35.00
"""
MOODLE = """\
Identifier,Full name,Status,Grade,Maximum Grade,Last modified (grade),Feedback comments
Participant 11,José Núñez,Submitted,,20.00,-,
Participant 22,Bo Li,Submitted,3.25,20.00,"Monday, 2 March 2026, 10:15 AM","Good; but
late"
Participant 33,Cy Ek,No submission,,20.00,-,
"""
GERMAN = MOODLE.replace("Participant ", "Teilnehmer/in").replace(",Grade,", ",Bewertung,")


def student(folder, auto=16, written=2.5, **more):
    return Row(folder, "22", 16, 4, auto, written, **more)  # all have typed Bo's number as id


def cells(text, separator=","):
    return list(csv.reader(io.StringIO(text), delimiter=separator))
