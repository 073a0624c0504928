; The Windows installer. windows.py defines the names in capitals that are not defined here.
Target amd64-unicode
SetCompressor ${COMPRESSOR}
RequestExecutionLevel user
ManifestDPIAware true
AllowSkipFiles off

!include LogicLib.nsh
!include MUI2.nsh
!include WinMessages.nsh

!define APPS "Software\Microsoft\Windows\CurrentVersion\Uninstall\Trunnion"
!define WINDOW_ARGUMENTS "-I -m ui.cli"

Name "Trunnion ${VERSION}"
OutFile "${OUTPUT}"
InstallDir "$LOCALAPPDATA\Programs\Trunnion"
InstallDirRegKey HKCU "${APPS}" InstallLocation
BrandingText " "

!define MUI_ICON "${ROOT}/trunnion.ico"
!define MUI_UNICON "${ROOT}/trunnion.ico"
!define MUI_FINISHPAGE_RUN
!define MUI_FINISHPAGE_RUN_FUNCTION OpenWindow
!define MUI_UNCONFIRMPAGE_TEXT_TOP "Trunnion will be removed. Your own files and settings will stay."
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

!macro Refuse words
    MessageBox MB_OK|MB_ICONSTOP "${words}" /SD IDOK
    SetErrorLevel 2
    Abort "${words}"
!macroend

; A program that is running cannot be opened for writing.
!macro RequireClosed program
    ${DoWhile} ${FileExists} "$INSTDIR\python\${program}"
        ClearErrors
        FileOpen $0 "$INSTDIR\python\${program}" a
        ${IfNot} ${Errors}
            FileClose $0
            ${Break}
        ${EndIf}
        ${IfNot} ${Cmd} `MessageBox MB_RETRYCANCEL "Trunnion is running. Close it first." /SD IDCANCEL IDRETRY`
            SetErrorLevel 2
            Abort "Trunnion is running."
        ${EndIf}
    ${Loop}
!macroend

!macro ChangePath verb
    nsExec::Exec '"$INSTDIR\python\python.exe" -I "$INSTDIR\python\user_path.py" ${verb} "$INSTDIR\bin"'
    Pop $0
    ${If} $0 != 0
        DetailPrint "Your PATH could not be changed for $INSTDIR\bin."
    ${EndIf}
    SendMessage ${HWND_BROADCAST} ${WM_SETTINGCHANGE} 0 "STR:Environment" /TIMEOUT=2000
!macroend

Function OpenWindow
    Exec '"$INSTDIR\python\pythonw.exe" ${WINDOW_ARGUMENTS}'
FunctionEnd

Section
    ; An earlier version, wherever it is, knows best which files are its own.
    ReadRegStr $1 HKCU "${APPS}" InstallLocation
    ${If} ${FileExists} "$INSTDIR\python\user_path.py"
        StrCpy $2 $INSTDIR
    ${ElseIf} $1 != $INSTDIR
        ${If} ${FileExists} "$INSTDIR\python\python.exe"
        ${OrIf} ${FileExists} "$INSTDIR\uninstall.exe"
            !insertmacro Refuse "$INSTDIR holds another program. Choose another folder."
        ${EndIf}
    ${EndIf}
    ${If} $1 == ""
        StrCpy $1 $2
    ${EndIf}
    ${If} $1 != ""
    ${AndIf} ${FileExists} "$1\uninstall.exe"
        DetailPrint "Removing the version in $1"
        ClearErrors
        ExecWait '"$1\uninstall.exe" /S _?=$1' $0
        ${If} ${Errors}
        ${OrIf} $0 != 0
            !insertmacro Refuse "The installed Trunnion could not be replaced. Close it, and try again."
        ${EndIf}
        Delete "$1\uninstall.exe"
        RMDir $1
    ${EndIf}

    ; First, so that an installation that is cut short can be removed.
    ClearErrors
    SetOutPath $INSTDIR
    WriteUninstaller "$INSTDIR\uninstall.exe"
    ${If} ${Errors}
        !insertmacro Refuse "Cannot write to $INSTDIR. Choose a folder of your own."
    ${EndIf}
    WriteRegStr HKCU "${APPS}" DisplayName Trunnion
    WriteRegStr HKCU "${APPS}" DisplayVersion "${VERSION}"
    WriteRegStr HKCU "${APPS}" DisplayIcon "$INSTDIR\trunnion.ico"
    WriteRegStr HKCU "${APPS}" InstallLocation $INSTDIR
    WriteRegStr HKCU "${APPS}" UninstallString '"$INSTDIR\uninstall.exe"'
    WriteRegStr HKCU "${APPS}" QuietUninstallString '"$INSTDIR\uninstall.exe" /S'
    WriteRegDWORD HKCU "${APPS}" EstimatedSize ${KILOBYTES}
    WriteRegDWORD HKCU "${APPS}" NoModify 1
    WriteRegDWORD HKCU "${APPS}" NoRepair 1

    SetDetailsPrint textonly
    File /r "${ROOT}/*"
    SetDetailsPrint both
    !insertmacro ChangePath add

    ; The shortcut starts in this folder, so that is where files are first offered to be saved.
    SetOutPath $DOCUMENTS
    CreateShortcut "$SMPROGRAMS\Trunnion.lnk" "$INSTDIR\python\pythonw.exe" "${WINDOW_ARGUMENTS}" \
        "$INSTDIR\trunnion.ico" 0 SW_SHOWNORMAL "" "Find the best design that holds every limit"
SectionEnd

Section Uninstall
    !insertmacro RequireClosed pythonw.exe
    !insertmacro RequireClosed python.exe
    !insertmacro ChangePath remove
    SetDetailsPrint textonly
    !include "${REMOVAL}"
    Delete "$SMPROGRAMS\Trunnion.lnk"
    DeleteRegKey HKCU "${APPS}"
    Delete "$INSTDIR\uninstall.exe"
    RMDir $INSTDIR
SectionEnd
