/* Starts the bundle's Python, wherever the bundle is. Built twice: as the zip's Pignon.exe, and
   with COMMAND as the `pignon` command. It uses no C library, so it brings no code of others. */
#include <windows.h>
#include <shlwapi.h>

#ifdef COMMAND
#define PYTHON L"..\\python.exe"
#define MODULE L"pignon"
#else
#define PYTHON L"program\\pythonw.exe"
#define MODULE L"pignon.app.launcher"
#endif
#define LONGEST 32768

static WCHAR python[LONGEST + 32], line[2 * LONGEST + 128];
static STARTUPINFOW startup;
static PROCESS_INFORMATION child;

static void fail(DWORD code) {
    static WCHAR reason[512];
    FormatMessageW(FORMAT_MESSAGE_FROM_SYSTEM | FORMAT_MESSAGE_IGNORE_INSERTS, NULL, code, 0,
                   reason, ARRAYSIZE(reason), NULL);
    if (code == ERROR_FILE_NOT_FOUND || code == ERROR_PATH_NOT_FOUND)
        lstrcpyW(line, L"Il manque des fichiers. Faites un clic droit sur le fichier zip, "
                       L"choisissez «\u00a0Extraire tout\u00a0», puis ouvrez Pignon dans le dossier obtenu.\n\n"
                       L"Files are missing. Right-click the zip file, choose “Extract All”, "
                       L"then open Pignon in the folder that this makes.\n\n");
    else
        lstrcpyW(line, L"Windows refuse de démarrer Pignon. "
                       L"Montrez ce message au service informatique.\n\n"
                       L"Windows refuses to start Pignon. Show this message to your IT staff.\n\n");
    lstrcatW(lstrcatW(line, reason), python);
#ifdef COMMAND
    DWORD written;
    WriteConsoleW(GetStdHandle(STD_ERROR_HANDLE), line, lstrlenW(line), &written, NULL);
#else
    MessageBoxW(NULL, line, L"Pignon", MB_ICONERROR);
#endif
    ExitProcess(1);
}

void start(void) {
    DWORD code = 0;
    GetModuleFileNameW(NULL, python, LONGEST);
    lstrcpyW(StrRChrW(python, NULL, L'\\') + 1, PYTHON);
    lstrcatW(lstrcatW(lstrcpyW(line, L"\""), python), L"\" -P -m " MODULE L" ");
    lstrcatW(line, PathGetArgsW(GetCommandLineW()));
    startup.cb = sizeof startup;
#ifdef COMMAND
    if (!CreateProcessW(python, line, NULL, NULL, TRUE, 0, NULL, NULL, &startup, &child))
        fail(GetLastError());
    SetConsoleCtrlHandler(NULL, TRUE); /* Ctrl+C is Python's to answer */
    WaitForSingleObject(child.hProcess, INFINITE);
    GetExitCodeProcess(child.hProcess, &code);
#else
    /* The browser inherits the current folder, and would keep a stick from being ejected. */
    static WCHAR home[MAX_PATH];
    GetEnvironmentVariableW(L"USERPROFILE", home, MAX_PATH);
    if (!CreateProcessW(python, line, NULL, NULL, FALSE, 0, NULL, *home ? home : NULL, &startup,
                        &child))
        fail(GetLastError());
#endif
    ExitProcess(code);
}
