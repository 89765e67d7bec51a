Option Explicit

Private Const FOLDER_PICKER As Long = 4
Private Const AS_TEXT As Long = 2
Private Const XLSX_FILES As String = "Excel Workbook (*.xlsx), *.xlsx"
Private Const LIST_FILES As String = "Workbooks and text (*.xls*;*.ods;*.csv;*.txt), *.xls*;*.ods;*.csv;*.txt"

Public Sub XlpensionNewWorkbook(control As Object)
    Dim chosen As Variant
    chosen = Application.GetSaveAsFilename("$template", _
        "Excel Macro-Enabled Workbook (*.xlsm), *.xlsm, Excel Workbook (*.xlsx), *.xlsx")
    If VarType(chosen) = vbString Then Press "new_workbook", CStr(chosen), Nothing
End Sub

Public Sub XlpensionCheckMembers(control As Object)
    If HasWorkbook() Then Press "check_members", "", ActiveWorkbook
End Sub

Public Sub XlpensionUseAnswers(control As Object)
    Dim chosen As Variant
    If Not HasWorkbook() Then Exit Sub
    chosen = Application.GetOpenFilename(XLSX_FILES, 1, _
        "Choose the query workbook that has been filled in and saved")
    If VarType(chosen) = vbString Then Press "use_answers", CStr(chosen), ActiveWorkbook
End Sub

Public Sub XlpensionDropAnswers(control As Object)
    If HasWorkbook() Then Press "drop_answers", "", ActiveWorkbook
End Sub

Public Sub XlpensionCalculate(control As Object)
    If Not HasWorkbook() Then Exit Sub
    If ActiveWorkbook.ProtectStructure Then
        MsgBox "This workbook is protected, so no sheet can be added for the results. On the Review tab, " & _
            "turn off Protect Workbook, and try again.", vbExclamation, "xlpension"
    Else
        Press "calculate", "", ActiveWorkbook
    End If
End Sub

Public Sub XlpensionMakeReport(control As Object)
    PressForFile "make_report", "board-report.xlsx", XLSX_FILES
End Sub

Public Sub XlpensionCompare(control As Object)
    Dim earlier As Variant, report As Variant
    If Not HasWorkbook() Then Exit Sub
    earlier = Application.GetOpenFilename("Workbooks (*.xls*;*.ods;*.csv), *.xls*;*.ods;*.csv", 1, _
        "Choose the earlier member workbook")
    If VarType(earlier) <> vbString Then Exit Sub
    report = Application.GetSaveAsFilename("comparison.xlsx", XLSX_FILES)
    If VarType(report) = vbString Then Press "compare_runs", CStr(earlier) & vbLf & CStr(report), ActiveWorkbook
End Sub

Public Sub XlpensionMakePack(control As Object)
    PressForFile "make_pack", "board-pack.pdf", "PDF (*.pdf), *.pdf"
End Sub

Public Sub XlpensionMakeStatements(control As Object)
    PressForFolder "make_statements"
End Sub

Public Sub XlpensionMakePdfStatements(control As Object)
    PressForFolder "make_pdf_statements"
End Sub

Public Sub XlpensionMakeOffer(control As Object)
    Dim savedDate As String
    If Not HasWorkbook() Then Exit Sub
    If Not MayGoOn("before_an_offer", savedDate) Then Exit Sub
    PressForOffer "", "offer.xlsx", savedDate <> "", "Leave it blank to set no date."
End Sub

Public Sub XlpensionReviseOffer(control As Object)
    Dim savedDate As String, earlier As String
    If Not HasWorkbook() Then Exit Sub
    If Not MayGoOn("before_an_offer", savedDate) Then Exit Sub
    If Not ChoseReplies("Choose the earlier offer. Its replies are read as last saved", earlier) Then Exit Sub
    PressForOffer earlier, "revised-offer.xlsx", savedDate <> "", "Leave it blank to keep the earlier offer's."
End Sub

Public Sub XlpensionMakeOptionForms(control As Object)
    Dim savedDate As String, offer As Variant, formKind As String, folder As String
    If Not HasWorkbook() Then Exit Sub
    If Not MayGoOn("before_an_offer", savedDate) Then Exit Sub
    offer = Application.GetOpenFilename(LIST_FILES, 1, "Choose the offer, or its latest revision")
    If VarType(offer) <> vbString Then Exit Sub
    If Not ChoseForms(formKind, folder) Then Exit Sub
    Press "make_option_forms", CStr(offer) & vbLf & formKind & vbLf & folder, ActiveWorkbook
End Sub

Public Sub XlpensionSettle(control As Object)
    Dim suggested As String, replies As String, paid As String, report As Variant
    If Not HasWorkbook("offer") Then Exit Sub
    If Not MayGoOn("before_settling", suggested) Then Exit Sub
    Select Case YesOrNo("Are the members' replies in another file?" & vbLf & vbLf & _
        "With No, they are read from this offer's sheet Elections.")
        Case vbCancel
            Exit Sub
        Case vbYes
            If Not ChoseReplies("Choose the file of replies. It is read as last saved", replies) Then Exit Sub
    End Select
    If Not ChosePayments(paid) Then Exit Sub
    report = Application.GetSaveAsFilename(suggested, XLSX_FILES, 1, "Save the report. The payment file goes beside it")
    If VarType(report) = vbString Then Press "settle_offer", CStr(report) & vbLf & replies & paid, ActiveWorkbook
End Sub

Public Sub XlpensionCheckExcel(control As Object)
    If MsgBox("A hidden Excel will calculate xlpension's own workbooks, and its answers will be compared with " & _
        "Python's. Your workbooks are left alone. This Excel will be busy for some minutes.", _
        vbOKCancel, "xlpension") = vbCancel Then Exit Sub
    Application.StatusBar = "xlpension is checking Excel, which takes some minutes. Open no workbook meanwhile."
    Press "check_excel", "", Nothing
    Application.StatusBar = False
End Sub

Private Sub PressForFile(button As String, suggested As String, kinds As String)
    Dim chosen As Variant
    If Not HasWorkbook() Then Exit Sub
    chosen = Application.GetSaveAsFilename(suggested, kinds)
    If VarType(chosen) = vbString Then Press button, CStr(chosen), ActiveWorkbook
End Sub

Private Sub PressForFolder(button As String)
    Dim folder As String
    If Not HasWorkbook() Then Exit Sub
    If ChoseFolder(folder) Then Press button, folder, ActiveWorkbook
End Sub

Private Sub PressForOffer(earlier As String, suggested As String, ByVal hasDate As Boolean, ifBlank As String)
    Dim offer As Variant, replyBy As Variant, formKind As String, folder As String
    offer = Application.GetSaveAsFilename(suggested, XLSX_FILES)
    If VarType(offer) <> vbString Then Exit Sub
    replyBy = ""
    If Not hasDate Then
        replyBy = Application.InputBox("What is the last day for replies? Write it as in 2027-02-15. " & ifBlank, _
            "xlpension", Type:=AS_TEXT)
        If VarType(replyBy) <> vbString Then Exit Sub
    End If
    Select Case YesOrNo("Write each member's statement with their option form too?" & vbLf & vbLf & _
        "The button Option forms can also write them later.")
        Case vbCancel
            Exit Sub
        Case vbYes
            If Not ChoseForms(formKind, folder) Then Exit Sub
    End Select
    Press "make_offer", earlier & vbLf & CStr(offer) & vbLf & CStr(replyBy) & vbLf & formKind & vbLf & folder, _
        ActiveWorkbook
End Sub

' Each function whose name starts with Chose puts the user's choice in its last arguments, or else is False.
Private Function ChoseFolder(folder As String) As Boolean
    Dim picker As Object
    Set picker = Application.FileDialog(FOLDER_PICKER)
    picker.Title = "Choose a folder for the members' statements"
    If picker.Show() = 0 Then Exit Function
    folder = CStr(picker.SelectedItems(1))
    ChoseFolder = True
End Function

Private Function ChoseForms(formKind As String, folder As String) As Boolean
    Select Case YesOrNo("Write them as PDFs?" & vbLf & vbLf & "With No, each is an Excel workbook.")
        Case vbCancel
            Exit Function
        Case vbYes
            formKind = "pdf"
        Case vbNo
            formKind = "xlsx"
    End Select
    ChoseForms = ChoseFolder(folder)
End Function

' Python reads this file from the disk, and so would miss any reply that is only in an open copy.
Private Function ChoseReplies(title As String, path As String) As Boolean
    Dim chosen As Variant, book As Object, fileName As String
    chosen = Application.GetOpenFilename(LIST_FILES, 1, title)
    If VarType(chosen) <> vbString Then Exit Function
    path = CStr(chosen)
    ' Only names are compared, since on OneDrive one file has both a path and a web address.
    fileName = Replace(Mid(path, InStrRev(Replace(path, "/", "\"), "\") + 1), "%20", " ")
    For Each book In Application.Workbooks
        If LCase(book.Name) = LCase(fileName) And Not book.Saved Then
            MsgBox book.Name & " has changes that are not saved, and its replies are read as last saved. " & _
                "Save it, switch back to " & ActiveWorkbook.Name & ", and try again.", vbExclamation, "xlpension"
            Exit Function
        End If
    Next book
    ChoseReplies = True
End Function

' Each path starts a new line. One dialog can choose files in only one folder.
Private Function ChosePayments(paths As String) As Boolean
    Dim reply As Long, chosen As Variant, path As Variant
    reply = YesOrNo("Has anything been paid already, on this offer or an earlier version of it?" & vbLf & vbLf & _
        "With Yes, choose every payment file that was sent, so that nobody is paid twice.")
    Do While reply = vbYes
        chosen = Application.GetOpenFilename(LIST_FILES, 1, "Choose the payment files. Hold Ctrl to choose several", _
            MultiSelect:=True)
        If Not IsArray(chosen) Then Exit Function
        For Each path In chosen
            paths = paths & vbLf & CStr(path)
        Next path
        reply = YesOrNo("These have been paid:" & Right(paths, 800) & vbLf & vbLf & "Is there another payment file?")
    Loop
    ChosePayments = (reply = vbNo)
End Function

Private Function YesOrNo(question As String) As Long
    YesOrNo = MsgBox(question, vbYesNoCancel + vbQuestion, "xlpension")
End Function

Private Function HasWorkbook(Optional wanted As String = "member workbook") As Boolean
    HasWorkbook = Not ActiveWorkbook Is Nothing
    If HasWorkbook Then Exit Function
    ' A workbook in Protected View, as one from email is, does not count as open.
    MsgBox "Open the " & wanted & " first. If it is in Protected View, click Enable Editing.", _
        vbExclamation, "xlpension"
End Function

' Python looks at the active workbook before any dialog. It gives a reason to stop, or else a hint for the dialogs.
Private Function MayGoOn(question As String, hint As String) As Boolean
    Dim snapshot As String, answer As Variant, trouble As String
    On Error GoTo failed
    answer = PythonsAnswer(question, "", ActiveWorkbook, snapshot, trouble)
    Application.DisplayAlerts = True
    If answer(0) <> "" Then MsgBox answer(0), vbExclamation, "xlpension"
    hint = answer(1)
    MayGoOn = (answer(0) = "")
    Exit Function
failed:
    MsgBox XlpensionFailure(trouble & vbLf, Err.Description), vbCritical, "xlpension"
    Application.DisplayAlerts = True
    Discard snapshot, Nothing
End Function

' Python answers with a message and a file to open, either of which may be blank, and then perhaps a file
' whose sheets are to join the book.
Private Sub Press(button As String, place As String, ByVal book As Object)
    Dim snapshot As String, answer As Variant, trouble As String
    Dim resultsPath As String, results As Object, position As Long
    On Error GoTo failed
    answer = PythonsAnswer(button, place, book, snapshot, trouble)
    If UBound(answer) > 1 Then
        resultsPath = answer(2)
        trouble = "Excel could not add the results to " & book.Name & ". Save it as a new .xlsx, and try again."
        Set results = Workbooks.Open(resultsPath)
        ' One at a time, since sheets that are copied together stay grouped, and typing would change both.
        For position = 1 To results.Sheets.Count
            results.Sheets(position).Copy After:=book.Sheets(book.Sheets.Count)
        Next position
        Discard resultsPath, results
        book.Activate
    End If
    Application.DisplayAlerts = True
    If answer(0) <> "" Then MsgBox answer(0), vbOKOnly, "xlpension"
    trouble = "Excel could not open " & answer(1) & ". Close any workbook of that name, and open it yourself."
    If answer(1) <> "" Then Workbooks.Open answer(1)
    Exit Sub
failed:
    MsgBox XlpensionFailure(trouble & vbLf, Err.Description), vbCritical, "xlpension"
    Application.DisplayAlerts = True
    Discard snapshot, Nothing
    Discard resultsPath, results
End Sub

' Python reads a copy of the book, so that unsaved changes count. If this fails, the caller has the copy's
' path in snapshot, and what went wrong in trouble.
Private Function PythonsAnswer(button As String, place As String, ByVal book As Object, snapshot As String, _
    trouble As String) As Variant
    Dim bookName As String, fullName As String
    If Not book Is Nothing Then
        snapshot = Environ("TEMP") & "\xlpension-" & CLng(Timer * 100) & ".tmp"
        bookName = book.Name
        fullName = book.FullName
        trouble = "Excel could not copy the workbook to " & Environ("TEMP") & ". Check that the disk has room."
        Application.Calculate
        book.SaveCopyAs snapshot
    End If
    trouble = "Python failed. Run xlpension excel check."
    ' Otherwise Excel breaks into a long job to say that it is waiting for another application.
    Application.DisplayAlerts = False
    PythonsAnswer = XLPy.CallUDF("xlpension._excel.buttons", button, Array(snapshot, bookName, place, fullName))
End Function

' Each of these files holds members' figures.
Private Sub Discard(path As String, ByVal opened As Object)
    On Error Resume Next
    If Not opened Is Nothing Then opened.Close False
    If path <> "" Then Kill path
End Sub
