; What the installer says. $1 is the detail of a failure.
!macro Text NAME FRENCH ENGLISH
  LangString ${NAME} ${LANG_FRENCH} "${FRENCH}"
  LangString ${NAME} ${LANG_ENGLISH} "${ENGLISH}"
!macroend

!insertmacro Text Welcome \
  "Pignon s’installe pour votre compte, sans droits d’administrateur. Si vous l’avez déjà, il est mis à jour et vos devoirs sont conservés." \
  "Pignon installs for your account, and needs no administrator. If you already have it, it is upgraded and your exams are kept."
!insertmacro Text DesktopShortcut "Raccourci sur le bureau" "Desktop shortcut"
!insertmacro Text Command "Commande « pignon » (pour le terminal)" "“pignon” command (for the terminal)"
!insertmacro Text Checking "Vérification de Pignon…" "Checking Pignon…"
!insertmacro Text Closing \
  "Fermeture de Pignon, s’il est ouvert…" \
  "Closing Pignon, if it is open…"
!insertmacro Text Tidying "Suppression des anciens fichiers…" "Removing the old files…"
!insertmacro Text Installed \
  "Pignon s’ouvre dans votre navigateur, et fonctionne sans Internet.$\n$\nVous le retrouverez dans le menu Démarrer." \
  "Pignon opens in your browser, and works without the Internet.$\n$\nYou will find it in the Start menu."
!insertmacro Text Open "Ouvrir Pignon" "Open Pignon"
!insertmacro Text DocumentsStay \
  "Pignon va être désinstallé. Vos devoirs, vos notes et vos exercices sont conservés." \
  "Pignon will be uninstalled. Your exams, marks and exercises are kept."
!insertmacro Text OldWindows \
  "Pignon a besoin de Windows 10 ou d’une version plus récente." \
  "Pignon needs Windows 10 or later."
!insertmacro Text AlreadyRunning \
  "L’installation de Pignon est déjà ouverte." \
  "Pignon’s installer is already open."
!insertmacro Text InUse \
  "Pignon est en train de travailler. Laissez-le terminer, quittez-le, puis recommencez." \
  "Pignon is at work. Let it finish, quit it, then retry."
!insertmacro Text NotSwapped \
  "Un autre logiciel utilise le dossier de Pignon. Rien n’a été modifié. Redémarrez l’ordinateur, puis relancez l’installation." \
  "Another program is using Pignon’s folder. Nothing was changed. Restart the computer, then run the installer again."
!insertmacro Text InTheWay \
  "Ceci n’appartient pas à Pignon, qui n’y touchera pas :$\n$1$\n$\nDéplacez-le, puis relancez l’installation." \
  "This is not Pignon’s, and will be left alone:$\n$1$\n$\nMove it, then run the installer again."
!insertmacro Text DoesNotRun \
  "Cette version de Pignon ne démarre pas : Windows ou un antivirus la bloque peut-être. Rien n’a été modifié. Montrez ce message au service informatique.$\n$\n${NEW}$\n$1 ($0)" \
  "This version of Pignon does not start: Windows or an antivirus may be blocking it. Nothing was changed. Show this message to your IT staff.$\n$\n${NEW}$\n$1 ($0)"
