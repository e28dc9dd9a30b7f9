; Pignon's installer, for one account. build.py gives the names in capitals.
; A copy is unpacked beside the old one, tried, and only then swapped in. Nothing is ever deleted
; by a wildcard, since /D= may name any folder: each copy carries the list of its files.
Target amd64-unicode
SetCompressor ${COMPRESSOR}
RequestExecutionLevel user
ManifestDPIAware true
AllowSkipFiles off
Name Pignon
BrandingText "Pignon ${VERSION}"
OutFile "${TARGET}"

!define KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\Pignon"
!define PROGRAM "$INSTDIR\program"
!define NEW "$INSTDIR\program.new"
!define UNINSTALLER "$INSTDIR\Uninstall-Pignon.exe"
!define APP "-P -m pignon.app.launcher"
!define SHOWN_ICON "${PROGRAM}\Lib\site-packages\pignon\templates\app\static\pignon.ico"
; Exit codes, for a silent run.
!define FAILED 2
!define IN_USE 3

InstallDir "$LOCALAPPDATA\Programs\Pignon"

!include FileFunc.nsh
!include LogicLib.nsh
!include MUI2.nsh
!include Sections.nsh
!include WinVer.nsh

!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_COMPONENTSPAGE_NODESC
!define MUI_COMPONENTSPAGE_TEXT_TOP "$(Welcome)"
!insertmacro MUI_PAGE_COMPONENTS
!insertmacro MUI_PAGE_INSTFILES
!define MUI_FINISHPAGE_TEXT "$(Installed)"
!define MUI_FINISHPAGE_RUN
!define MUI_FINISHPAGE_RUN_TEXT "$(Open)"
!define MUI_FINISHPAGE_RUN_FUNCTION OpenApp
!insertmacro MUI_PAGE_FINISH
!define MUI_UNCONFIRMPAGE_TEXT_TOP "$(DocumentsStay)"
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES

; Windows's own language chooses, and the first is for every other.
!insertmacro MUI_LANGUAGE French
!insertmacro MUI_LANGUAGE English
!include texts.nsh

VIProductVersion "${VERSION}.0"
VIAddVersionKey /LANG=0 ProductName Pignon
VIAddVersionKey /LANG=0 FileDescription Pignon
VIAddVersionKey /LANG=0 FileVersion "${VERSION}"
VIAddVersionKey /LANG=0 LegalCopyright ""

Var Old ; where the copy that is being replaced was moved

!macro Fail CODE TEXT
  MessageBox MB_ICONSTOP "${TEXT}" /SD IDOK
  SetErrorLevel ${CODE}
  Abort
!macroend

; Leaves the exit code in $0, and what was printed in $1.
!macro Python FOLDER WORDS
  nsExec::ExecToStack '"${FOLDER}\python.exe" -B -P ${WORDS}'
  Pop $0
  Pop $1
!macroend

!macro EditPath ACTION
  !insertmacro Python "${PROGRAM}" '-m setup_steps ${ACTION} "${PROGRAM}\command"'
  SendMessage ${HWND_BROADCAST} ${WM_SETTINGCHANGE} 0 "STR:Environment" /TIMEOUT=500
!macroend

!macro SharedFunctions UN
  ; Deletes the listed files of the copy in $R0. If one resists, the list stays for another time.
  Function ${UN}RemoveCopy
    ClearErrors
    FileOpen $R1 "$R0\${LIST}" r
    ${IfThen} ${Errors} ${|} Return ${|}
    SetDetailsPrint none
    StrCpy $R4 whole
    ${Do}
      FileReadUTF16LE $R1 $R2
      StrCpy $R2 $R2 -2
      ${IfThen} $R2 == "" ${|} ${ExitDo} ${|}
      StrCpy $R3 $R2 "" -1
      ${If} $R3 == "\"
        RMDir "$R0\$R2"
      ${Else}
        ClearErrors
        Delete "$R0\$R2"
        ${IfThen} ${Errors} ${|} StrCpy $R4 partly ${|}
      ${EndIf}
    ${Loop}
    FileClose $R1
    ${IfThen} $R4 == whole ${|} Delete "$R0\${LIST}" ${|}
    RMDir $R0
    SetDetailsPrint textonly
  FunctionEnd

  ; Deletes the replaced copy, and what an interrupted run left.
  Function ${UN}RemoveLeftovers
    StrCpy $R0 "${NEW}"
    Call ${UN}RemoveCopy
    FindFirst $R5 $R6 "$INSTDIR\program.old*"
    ${DoWhile} $R6 != ""
      StrCpy $R0 "$INSTDIR\$R6"
      Call ${UN}RemoveCopy
      FindNext $R5 $R6
    ${Loop}
    FindClose $R5
  FunctionEnd

  ; Ends the app with the Python in $R0, and waits until no process runs the installed copy.
  Function ${UN}FreeProgram
    DetailPrint "$(Closing)"
    again:
    !insertmacro Python $R0 "-m pignon app --quit"
    ${If} $0 != 3 ; a job is running
      ${IfNot} ${FileExists} "${PROGRAM}\python${SERIES}.dll"
        Return
      ${EndIf}
      ${For} $2 1 20
        ClearErrors
        FileOpen $3 "${PROGRAM}\python${SERIES}.dll" a ; refused while it is loaded
        ${IfNot} ${Errors}
          FileClose $3
          Return
        ${EndIf}
        Sleep 250
      ${Next}
    ${EndIf}
    MessageBox MB_ICONEXCLAMATION|MB_RETRYCANCEL "$(InUse)" /SD IDCANCEL IDRETRY again
    SetErrorLevel ${IN_USE}
    Abort
  FunctionEnd
!macroend
!insertmacro SharedFunctions ""
!insertmacro SharedFunctions un.

; Renames $R0 to $R1, or sets the error flag. An antivirus holds new files for a while.
Function RenamePatiently
  ${For} $2 1 40
    ClearErrors
    Rename $R0 $R1
    ${IfNotThen} ${Errors} ${|} Return ${|}
    Sleep 500
  ${Next}
  SetErrors
FunctionEnd

Function Swap
  ${If} ${FileExists} "${PROGRAM}\*.*"
    StrCpy $2 0
    ${Do}
      IntOp $2 $2 + 1
      StrCpy $Old "$INSTDIR\program.old$2"
    ${LoopWhile} ${FileExists} $Old
    StrCpy $R0 "${PROGRAM}"
    StrCpy $R1 $Old
    Call RenamePatiently
    ${If} ${Errors}
      !insertmacro Fail ${IN_USE} "$(NotSwapped)"
    ${EndIf}
  ${EndIf}
  StrCpy $R0 "${NEW}"
  StrCpy $R1 "${PROGRAM}"
  Call RenamePatiently
  ${If} ${Errors}
    StrCpy $R0 $Old
    ${IfThen} $Old != "" ${|} Call RenamePatiently ${|}
    !insertmacro Fail ${IN_USE} "$(NotSwapped)"
  ${EndIf}
FunctionEnd

; Refuses a folder that is not ours. An empty one is harmless.
!macro CheckOurs FOLDER
  RMDir "${FOLDER}"
  ${If} ${FileExists} "${FOLDER}"
  ${AndIfNot} ${FileExists} "${FOLDER}\${LIST}"
    StrCpy $1 "${FOLDER}"
    !insertmacro Fail ${FAILED} "$(InTheWay)"
  ${EndIf}
!macroend

Section Pignon
  SectionIn RO
  SetDetailsPrint textonly
  !insertmacro CheckOurs "${PROGRAM}"
  StrCpy $R0 "${NEW}"
  Call RemoveCopy
  !insertmacro CheckOurs "${NEW}"

  SetOutPath "${NEW}"
  File "${WORK}/${LIST}" ; first, so that half a copy can be removed
  File /r "${WORK}/program/*"
  ; Nothing that starts from here may hold the program's folder.
  SetOutPath $PROFILE

  DetailPrint "$(Checking)"
  !insertmacro Python "${NEW}" "-m setup_steps check"
  ${If} $0 != 0
    !insertmacro Fail ${FAILED} "$(DoesNotRun)"
  ${EndIf}
  StrCpy $R0 "${NEW}"
  Call FreeProgram
  Call Swap

  WriteUninstaller "${UNINSTALLER}"
  WriteRegStr HKCU "${KEY}" DisplayName Pignon
  WriteRegStr HKCU "${KEY}" DisplayVersion "${VERSION}"
  WriteRegStr HKCU "${KEY}" DisplayIcon "${SHOWN_ICON}"
  WriteRegStr HKCU "${KEY}" InstallLocation $INSTDIR
  WriteRegStr HKCU "${KEY}" UninstallString '"${UNINSTALLER}"'
  WriteRegStr HKCU "${KEY}" QuietUninstallString '"${UNINSTALLER}" /S'
  WriteRegDWORD HKCU "${KEY}" EstimatedSize ${KILOBYTES}
  WriteRegDWORD HKCU "${KEY}" NoModify 1
  WriteRegDWORD HKCU "${KEY}" NoRepair 1
  CreateShortcut "$SMPROGRAMS\Pignon.lnk" "${PROGRAM}\pythonw.exe" "${APP}" "${SHOWN_ICON}"
  DetailPrint "$(Tidying)"
  Call RemoveLeftovers
SectionEnd

Section "$(DesktopShortcut)"
  CreateShortcut "$DESKTOP\Pignon.lnk" "${PROGRAM}\pythonw.exe" "${APP}" "${SHOWN_ICON}"
SectionEnd

Section /o "$(Command)" CommandSection
SectionEnd

Section
  ${If} ${SectionIsSelected} ${CommandSection}
    !insertmacro EditPath add
    WriteRegDWORD HKCU "${KEY}" HasCommand 1
  ${Else}
    !insertmacro EditPath remove
    DeleteRegValue HKCU "${KEY}" HasCommand
  ${EndIf}
SectionEnd

!macro IfOption NAME
  ${GetParameters} $0
  ClearErrors
  ${GetOptions} $0 ${NAME} $1
  ${IfNot} ${Errors}
!macroend

Function .onInit
  ${IfNot} ${AtLeastWin10}
    !insertmacro Fail ${FAILED} "$(OldWindows)"
  ${EndIf}
  ; A second double click would delete the copy that the first is unpacking.
  System::Call 'kernel32::CreateMutex(p 0, i 0, t "PignonSetup") p .r0 ?e'
  Pop $0
  ${If} $0 = 183 ; it exists
    !insertmacro Fail ${IN_USE} "$(AlreadyRunning)"
  ${EndIf}
  ReadRegStr $0 HKCU "${KEY}" InstallLocation
  ${If} $0 != ""
  ${AndIf} $INSTDIR == "$LOCALAPPDATA\Programs\Pignon"
    StrCpy $INSTDIR $0
  ${EndIf}
  ReadRegDWORD $0 HKCU "${KEY}" HasCommand
  ${If} $0 = 1
    !insertmacro SelectSection ${CommandSection}
  ${EndIf}
  !insertmacro IfOption /COMMAND
    !insertmacro SelectSection ${CommandSection}
  ${EndIf}
FunctionEnd

Function .onInstSuccess
  ${If} ${Silent}
    !insertmacro IfOption /OPEN
      Call OpenApp
    ${EndIf}
  ${EndIf}
FunctionEnd

Function .onInstFailed
  SetOutPath $PROFILE
  StrCpy $R0 "${NEW}"
  Call RemoveCopy
  RMDir $INSTDIR
FunctionEnd

Function OpenApp
  Exec '"${PROGRAM}\pythonw.exe" ${APP}'
FunctionEnd

Section Uninstall
  SetDetailsPrint textonly
  SetOutPath $PROFILE
  StrCpy $R0 "${PROGRAM}"
  Call un.FreeProgram
  !insertmacro EditPath remove
  DetailPrint "$(Tidying)"
  Call un.RemoveCopy
  Call un.RemoveLeftovers
  ReadRegStr $0 HKCU "${KEY}" InstallLocation
  ${If} $0 == $INSTDIR ; or they belong to a later install, elsewhere
    Delete "$SMPROGRAMS\Pignon.lnk"
    Delete "$DESKTOP\Pignon.lnk"
    DeleteRegKey HKCU "${KEY}"
  ${EndIf}
  ${If} ${FileExists} "${PROGRAM}" ; a file of the teacher's is there: it must not bar a new install
    FileOpen $0 "${PROGRAM}\${LIST}" a
    FileClose $0
  ${EndIf}
  Delete "${UNINSTALLER}"
  RMDir $INSTDIR
SectionEnd
