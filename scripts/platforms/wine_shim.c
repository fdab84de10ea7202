/* A bcryptprimitives.dll that lets deno.exe start on Wine 8. It is for tests, and never ships. */
#include <string.h>
#include <windows.h>

BOOLEAN NTAPI SystemFunction036(PVOID buffer, ULONG length); /* RtlGenRandom */

/* The one function that Deno imports and Wine 8 lacks. */
__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE buffer, SIZE_T length) {
  return SystemFunction036(buffer, (ULONG)length);
}

/* Wine 8 has VirtualAlloc2, but not its placeholders. Without the function, V8 takes a fallback. */
static FARPROC WINAPI hideVirtualAlloc2(HMODULE module, LPCSTR name) {
  BOOL isHidden = !IS_INTRESOURCE(name) && !strcmp(name, "VirtualAlloc2");
  return isHidden ? NULL : GetProcAddress(module, name);
}

/* Points the program's import of `name` at `replacement`. */
static void replaceImport(const char *name, void *replacement) {
  BYTE *base = (BYTE *)GetModuleHandleW(NULL);
  IMAGE_NT_HEADERS *headers = (void *)(base + ((IMAGE_DOS_HEADER *)base)->e_lfanew);
  DWORD imports = headers->OptionalHeader.DataDirectory[IMAGE_DIRECTORY_ENTRY_IMPORT].VirtualAddress;
  for (IMAGE_IMPORT_DESCRIPTOR *library = (void *)(base + imports); library->Name; library++) {
    IMAGE_THUNK_DATA *wanted = (void *)(base + library->OriginalFirstThunk);
    IMAGE_THUNK_DATA *bound = (void *)(base + library->FirstThunk);
    for (; wanted->u1.AddressOfData; wanted++, bound++) {
      if (IMAGE_SNAP_BY_ORDINAL(wanted->u1.Ordinal)) continue;
      IMAGE_IMPORT_BY_NAME *import = (void *)(base + wanted->u1.AddressOfData);
      if (strcmp((char *)import->Name, name)) continue;
      DWORD protection;
      VirtualProtect(bound, sizeof *bound, PAGE_READWRITE, &protection);
      bound->u1.Function = (ULONG_PTR)replacement;
      VirtualProtect(bound, sizeof *bound, protection, &protection);
    }
  }
}

BOOL WINAPI DllMain(HINSTANCE instance, DWORD reason, LPVOID reserved) {
  if (reason == DLL_PROCESS_ATTACH) replaceImport("GetProcAddress", hideVirtualAlloc2);
  return TRUE;
}
