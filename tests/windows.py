"""Giving a program that a test has started one of Windows' console events, with no console."""

import ctypes
from ctypes import c_void_p

CTRL_C, CTRL_BREAK, CLOSE = range(3)


def console_event(process, event):
    """As Windows does it: a new thread in that program runs its handlers, and then ends it if it should."""
    kernel = ctypes.WinDLL("kernel32", use_last_error=True)
    kernel.CreateRemoteThread.restype = c_void_p
    routine = ctypes.cast(kernel.CtrlRoutine, c_void_p)  # at the same address in every program
    handle = c_void_p(int(process._handle))
    if thread := kernel.CreateRemoteThread(handle, None, None, routine, c_void_p(event), 0, None):
        kernel.CloseHandle(c_void_p(thread))
    elif process.poll() is None:
        raise ctypes.WinError(ctypes.get_last_error())
