<customUI xmlns="http://schemas.microsoft.com/office/2006/01/customui">
  <ribbon>
    <tabs>
      <tab id="xlpensionTab" label="xlpension">
        <group id="xlpensionTopUps" label="Top-ups">
          <button id="xlpensionNew" label="New workbook" size="large" imageMso="FileNew"
                  onAction="XlpensionNewWorkbook"
                  supertip="Save and open a workbook that is ready for your members and assumptions."/>
          <button id="xlpensionCheck" label="Check members" size="large" imageMso="Spelling"
                  onAction="XlpensionCheckMembers"
                  supertip="List every problem in this workbook's members and assumptions."/>
          <button id="xlpensionUseAnswers" label="Use answers" size="large" imageMso="ReviewAcceptChange"
                  onAction="XlpensionUseAnswers"
                  supertip="Choose a query workbook that has been filled in. Every button then uses its answers with this workbook."/>
          <button id="xlpensionDropAnswers" label="Drop answers" size="large" imageMso="ReviewRejectChange"
                  onAction="XlpensionDropAnswers"
                  supertip="Stop using answers with this workbook."/>
          <button id="xlpensionCalculate" label="Calculate" size="large" imageMso="CalculateNow"
                  onAction="XlpensionCalculate"
                  supertip="Work out the top-ups, and add them to this workbook as values on two new sheets."/>
          <button id="xlpensionCompare" label="Compare" size="large" imageMso="ReviewCompareTwoVersions"
                  onAction="XlpensionCompare"
                  supertip="Show why the cost moved from an earlier member workbook to this one."/>
        </group>
        <group id="xlpensionReports" label="Reports">
          <button id="xlpensionReport" label="Board report" size="large" imageMso="ChartTypeColumnInsertGallery"
                  onAction="XlpensionMakeReport"
                  supertip="Work out the top-ups from this workbook and write the board report."/>
          <button id="xlpensionPack" label="Board pack" size="large" imageMso="FileSaveAsPdfOrXps"
                  onAction="XlpensionMakePack"
                  supertip="Write a short PDF for the board, with no figure for any one member."/>
          <button id="xlpensionPdfStatements" label="PDF statements" size="large" imageMso="AddressBook"
                  onAction="XlpensionMakePdfStatements"
                  supertip="Write a PDF for each member, into a folder that you choose."/>
          <button id="xlpensionStatements" label="Excel statements" size="large" imageMso="ExportExcel"
                  onAction="XlpensionMakeStatements"
                  supertip="Write a workbook for each member, with its working, into a folder that you choose."/>
        </group>
        <group id="xlpensionOffers" label="Offer and payment">
          <button id="xlpensionOffer" label="Make offer" size="large" imageMso="SignatureLineInsert"
                  onAction="XlpensionMakeOffer"
                  supertip="With the member workbook in front, fix each member's top-up in a new workbook."/>
          <button id="xlpensionOptionForms" label="Option forms" size="large" imageMso="EnvelopesAndLabelsDialog"
                  onAction="XlpensionMakeOptionForms"
                  supertip="With the member workbook in front, write the statements and option forms of an offer that has been made."/>
          <button id="xlpensionRevise" label="Revise offer" size="large" imageMso="ReviewTrackChanges"
                  onAction="XlpensionReviseOffer"
                  supertip="With the corrected member workbook in front, correct an offer. Nobody else's amount moves."/>
          <button id="xlpensionSettle" label="Settle" size="large" imageMso="AcceptInvitation"
                  onAction="XlpensionSettle"
                  supertip="With the offer in front and its sheet Payment filled in, write the payment file and its report."/>
        </group>
        <group id="xlpensionSetUp" label="Set-up">
          <button id="xlpensionCheckExcel" label="Check Excel" size="large" imageMso="ErrorChecking"
                  onAction="XlpensionCheckExcel"
                  supertip="Test that this Excel calculates xlpension's workbooks and functions as Python does."/>
        </group>
      </tab>
    </tabs>
  </ribbon>
</customUI>
