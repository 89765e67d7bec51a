Option Explicit

Public Sub XlpensionCheckMembers(control As Object)
    If HasWorkbook() Then Press "check_members", ""
End Sub

Public Sub XlpensionMakeReport(control As Object)
    Dim report As Variant
    If Not HasWorkbook() Then Exit Sub
    report = Application.GetSaveAsFilename("board-report.xlsx", "Excel Workbook (*.xlsx), *.xlsx")
    If VarType(report) = vbString Then Press "make_report", CStr(report)
End Sub

Private Function HasWorkbook() As Boolean
    HasWorkbook = Not ActiveWorkbook Is Nothing
    If HasWorkbook Then Exit Function
    ' A workbook in Protected View, as one from email is, does not count as open.
    MsgBox "Open the member workbook first. If it is in Protected View, click Enable Editing.", _
        vbExclamation, "xlpension"
End Function

' Python reads a copy, so that unsaved changes count. It answers with a message and a file to open, if any.
Private Sub Press(button As String, report As String)
    Dim snapshot As String, answer As Variant, trouble As String
    snapshot = Environ("TEMP") & "\xlpension-" & CLng(Timer * 100) & ".tmp"
    On Error GoTo failed
    trouble = "Excel could not copy the workbook to " & Environ("TEMP") & ". Check that the disk has room."
    Application.Calculate
    ActiveWorkbook.SaveCopyAs snapshot
    trouble = "Python failed. Run xlpension excel check."
    ' Otherwise Excel breaks into a long job to say that it is waiting for another application.
    Application.DisplayAlerts = False
    answer = XLPy.CallUDF("xlpension._excel.buttons", button, Array(snapshot, ActiveWorkbook.Name, report))
    Application.DisplayAlerts = True
    MsgBox answer(0), vbOKOnly, "xlpension"
    trouble = "Excel could not open " & answer(1) & ". Close any workbook of that name, and open it yourself."
    If answer(1) <> "" Then Workbooks.Open answer(1)
    Exit Sub
failed:
    MsgBox trouble & vbLf & Err.Description, vbCritical, "xlpension"
    Application.DisplayAlerts = True
    Discard snapshot
End Sub

Private Sub Discard(snapshot As String)
    On Error Resume Next
    Kill snapshot
End Sub
