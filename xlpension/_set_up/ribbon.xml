<customUI xmlns="http://schemas.microsoft.com/office/2006/01/customui">
  <ribbon>
    <tabs>
      <tab id="xlpensionTab" label="xlpension">
        <group id="xlpensionTopUps" label="Top-ups">
          <button id="xlpensionCheck" label="Check members" size="large" imageMso="Spelling"
                  onAction="XlpensionCheckMembers"
                  supertip="List every problem in this workbook's members and assumptions."/>
          <button id="xlpensionReport" label="Board report" size="large" imageMso="ChartTypeColumnInsertGallery"
                  onAction="XlpensionMakeReport"
                  supertip="Work out the top-ups from this workbook and write the board report."/>
        </group>
      </tab>
    </tabs>
  </ribbon>
</customUI>
