// usage: compile_hlsl fxc|dxc LIBRARY.dll ENTRY PROFILE <SHADER.hlsl
// Compiles a shader with the options of a release build of wgpu-hal, and prints any errors.

#define COBJMACROS
#include <d3dcompiler.h>
#include <stdio.h>
#include <wchar.h>

// MinGW has no header for DXC. These are the parts of IDxcCompiler3 and IDxcOperationResult in use;
// its blobs begin as ID3DBlob does.
static const GUID COMPILER_CLASS = {0x73e22d93, 0xe6ce, 0x47f3, {0xb5, 0xbf, 0xf0, 0x66, 0x4f, 0x39, 0xc1, 0xb0}};
static const GUID COMPILER_ID = {0x228b4687, 0x5a6a, 0x4730, {0x90, 0x0c, 0x97, 0x02, 0xb2, 0x20, 0x3f, 0x54}};
static const GUID RESULT_ID = {0xcedb484a, 0xd4e9, 0x445a, {0xb9, 0x91, 0xca, 0x21, 0xca, 0x15, 0x7d, 0xc2}};

typedef struct {
    const char *text;
    size_t size;
    UINT encoding;
} Source;

typedef const struct {
    void *iunknown[3];
    HRESULT (*status)(void *self, HRESULT *status);
    HRESULT (*code)(void *self, ID3DBlob **code);
    HRESULT (*errors)(void *self, ID3DBlob **errors);
} *Result;

typedef const struct {
    void *iunknown[3];
    HRESULT (*compile)(void *self, const Source *, LPCWSTR *options, UINT count, void *includes, REFIID, Result **);
} *Compiler;

static HRESULT fxc(HMODULE library, Source source, const wchar_t *entry, const wchar_t *profile, ID3DBlob **errors) {
    pD3DCompile compile = (void *)GetProcAddress(library, "D3DCompile");
    if (!compile) return E_NOINTERFACE;
    char narrow_entry[256], narrow_profile[16];
    snprintf(narrow_entry, sizeof narrow_entry, "%ls", entry);
    snprintf(narrow_profile, sizeof narrow_profile, "%ls", profile);
    ID3DBlob *code;
    return compile(source.text, source.size, "shader", NULL, NULL, narrow_entry, narrow_profile,
                   D3DCOMPILE_ENABLE_STRICTNESS, 0, &code, errors);
}

static HRESULT dxc(HMODULE library, Source source, const wchar_t *entry, const wchar_t *profile, ID3DBlob **errors) {
    HRESULT (*create)(REFCLSID, REFIID, Compiler **) = (void *)GetProcAddress(library, "DxcCreateInstance");
    if (!create) return E_NOINTERFACE;
    const wchar_t *options[] = {L"shader", L"-E", entry, L"-T", profile, L"-HV", L"2018", L"-no-warnings", L"-Ges"};
    Compiler *compiler;
    Result *result;
    HRESULT status = create(&COMPILER_CLASS, &COMPILER_ID, &compiler);
    if (FAILED(status)) return status;
    status = (*compiler)->compile(compiler, &source, options, ARRAYSIZE(options), NULL, &RESULT_ID, &result);
    if (FAILED(status)) return status;
    (*result)->errors(result, errors);
    return FAILED((*result)->status(result, &status)) ? E_FAIL : status;
}

int wmain(int count, wchar_t **arguments) {
    if (count != 5) return 2;
    HMODULE library = LoadLibraryW(arguments[2]);
    if (!library) {
        printf("cannot load %ls: error %lu\n", arguments[2], GetLastError());
        return 1;
    }
    static char text[16 << 20];
    Source source = {text, fread(text, 1, sizeof text, stdin), CP_UTF8};
    if (!feof(stdin)) {
        puts("cannot read the whole shader");
        return 1;
    }
    ID3DBlob *errors = NULL;
    HRESULT status = (wcscmp(arguments[1], L"fxc") ? dxc : fxc)(library, source, arguments[3], arguments[4], &errors);
    if (SUCCEEDED(status)) return 0;
    if (errors) printf("%.*s", (int)ID3D10Blob_GetBufferSize(errors), (char *)ID3D10Blob_GetBufferPointer(errors));
    printf("status 0x%08lx\n", status);
    return 1;
}
