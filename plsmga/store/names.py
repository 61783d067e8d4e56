"""What a result folder can hold. The command line's help reads it, so it imports nothing."""

# As run.json states it. New tables, trailing columns and new keys leave it as it is.
FORMAT = 1
RECORD = "run.json"
# Each is the ending of its file, report.*, and the name of its module in report/formats/.
REPORTS = ("html", "xlsx", "md", "docx", "tex")
