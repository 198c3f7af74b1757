/** The functions of the C library whose result tells overloads apart, and those that never return. */
export const C_LIBRARY = `
[[noreturn]] void exit(int);
[[noreturn]] void _exit(int);
[[noreturn]] void _Exit(int);
[[noreturn]] void quick_exit(int);
[[noreturn]] void abort();
[[noreturn]] void longjmp(...);
[[noreturn]] void siglongjmp(...);
[[noreturn]] void pthread_exit(...);
[[noreturn]] void err(int, ...);
[[noreturn]] void errx(int, ...);
[[noreturn]] void __assert_fail(...);
[[noreturn]] void __builtin_abort();
[[noreturn]] void __builtin_trap();
[[noreturn]] void __builtin_unreachable();

typedef __int128 __int128_t;
typedef unsigned __int128 __uint128_t;

int* __errno_location();
size_t strlen(const char*);
size_t wcslen(const wchar_t*);
int strcmp(const char*, const char*);
int strncmp(const char*, const char*, size_t);
int memcmp(const void*, const void*, size_t);
void* memcpy(void*, const void*, size_t);
void* memmove(void*, const void*, size_t);
void* memset(void*, int, size_t);
void* malloc(size_t);
void* calloc(size_t, size_t);
void* realloc(void*, size_t);
char* strerror(int);
char* getenv(const char*);
int atoi(const char*);
long atol(const char*);
double atof(const char*);
int rand();
int printf(const char*, ...);
int snprintf(char*, size_t, const char*, ...);
extern const char __func__[];
extern const char __FUNCTION__[];
extern const char __PRETTY_FUNCTION__[];

namespace std {
using ::exit; using ::_Exit; using ::quick_exit; using ::abort; using ::longjmp;
using ::strlen; using ::wcslen; using ::strcmp; using ::strncmp; using ::memcmp; using ::memcpy; using ::memmove;
using ::memset; using ::malloc; using ::calloc; using ::realloc; using ::strerror; using ::getenv; using ::atoi;
using ::atol; using ::atof; using ::rand; using ::printf; using ::snprintf;
[[noreturn]] void terminate();
[[noreturn]] void unreachable();
[[noreturn]] void rethrow_exception(...);
}
`;
