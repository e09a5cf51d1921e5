@echo off
rem Installs Holdshort the first time, and opens its console. Drop a study's folder on this file to open that study.
setlocal
title Holdshort console
if not exist "%~dp0start.py" goto packed

set "python="
pushd "%~dp0"
call :try .venv\Scripts\python.exe
if defined python set python="%~dp0.venv\Scripts\python.exe"
call :try py
call :try python
call :try py -3.13
call :try py -3.12
call :try py -3.11
popd
if defined python goto found
echo Holdshort needs Python 3.11 or later, and none was found.
echo Get it from https://www.python.org/downloads/ and then start this file again.
goto failed

:packed
echo Unpack the whole folder first: right-click the zip file, and choose Extract All.
goto failed

:found
%python% "%~dp0start.py" %*
if %errorlevel%==0 exit /b 0

:failed
pause
exit /b 1

rem A Python is tried by running it, since Windows has a "python" that only opens its Store.
:try
if defined python exit /b
call %* -c "import sys; sys.exit(max(sys.version_info[:2], (3, 11)) != sys.version_info[:2])" >nul 2>&1
if %errorlevel%==0 set "python=%*"
exit /b
