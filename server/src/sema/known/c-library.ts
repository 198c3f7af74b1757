/** The C library and the system around it: the names that they define, their headers and their libraries. */

/** What programs commonly declare by hand, and the C library or the linker supplies. */
const NAMES = new Set(
  `abort abs accept access alarm alloca asctime asprintf atexit atof atoi atol atoll basename bcmp bcopy bind brk bsearch
  bzero calloc chdir chmod chown chroot clearerr clock clock_gettime clone close closedir connect creat crypt ctime
  daemon daylight difftime dirname div dlclose dlerror dlopen dlsym dprintf drand48 dup dup2 edata end environ errno
  etext exit fclose fcntl fdatasync fdopen feof ferror fflush ffs fgetc fgets fileno flock fopen fork fprintf fputc fputs
  fread free freopen fscanf fseek fstat fsync ftell ftruncate fwrite getc getch getchar getcwd getdelim getegid getenv
  geteuid getgid gethostname getline getlogin getopt getopt_long getpagesize getpass getpid getppid getrandom getrlimit
  getrusage gets gettid gettimeofday getuid getwd gmtime htonl htons index ioctl isalnum isalpha isascii isatty isblank
  iscntrl isdigit isgraph isinf islower isnan isprint ispunct isspace isupper isxdigit kill labs link listen llabs
  localtime longjmp lrand48 lseek lstat madvise malloc malloc_usable_size memalign memccpy memchr memcmp memcpy memmem
  memmove mempcpy memrchr memset mkdir mkdtemp mkfifo mkstemp mktemp mktime mmap mprotect munmap nanosleep nice ntohl
  ntohs open opendir optarg opterr optind optopt pause pclose perror pipe poll popen prctl pread printf ptrace putc
  putchar putenv puts pwrite qsort raise rand random read readdir readlink realloc realpath recv remove rename rewind
  rindex rmdir sbrk scanf select send setbuf setenv setjmp setlocale setsid setuid setvbuf sigaction signal signgam sleep
  snprintf socket sprintf srand srand48 srandom sscanf stat stderr stdin stdout stpcpy swab symlink sync sys_errlist
  sys_nerr sys_siglist syscall sysconf syslog system time times timezone tmpfile tmpnam toascii tolower toupper truncate
  ttyname tzname tzset umask uname ungetc unlink unsetenv usleep valloc vasprintf vfork vfprintf vprintf vsnprintf
  vsprintf vsscanf wait waitpid write aligned_alloc backtrace program_invocation_name program_invocation_short_name`.split(
    /\s+/,
  ),
);
const FAMILIES = new RegExp(
  "^(pthread_|posix_|sched_|sem_|inet_|epoll_|omp_|exec[lv]p?e?$|" +
    "(str|wcs)(n?(case)?cmp|[nl]?(cat|cpy)|n?len|r?chr(nul)?|n?dup|(case)?str|c?spn|pbrk|coll|xfrm|sep|signal|[fp]time|error(_r)?|tok(_r)?|to[dfl]|toul|tou?ll|told)$|" +
    "(a?(sin|cos|tan)h?|atan2|sqrt|cbrt|pow|exp2?|expm1|log(2|10|1p|b)?|fabs|floor|ceil|l*round|l*rint|trunc|fmod|fmin|fmax|fma|hypot|erfc?|[lt]gamma|frexp|ldexp|modf|copysign|remainder|sincos)[fl]?$)",
);

/** Where it declares its functions, without the `.h`. */
export const C_LIBRARY_HEADERS: readonly string[] =
  `arpa/inet bits/fcntl-linux bits/mathcalls bits/signal_ext bits/unistd_ext ctype dirent dlfcn err error
  execinfo fcntl fenv fnmatch getopt glob grp iconv inttypes langinfo libintl locale malloc math netdb poll pwd regex sched search
  setjmp signal stdio stdlib string strings sys/mman sys/resource sys/select sys/socket sys/stat sys/sysinfo sys/syslog sys/time
  sys/uio sys/wait termios time ucontext unistd utime wchar wctype aio aliases argp argz arpa/nameser bits/cmathcalls
  bits/mman-shared bits/sched bits/sigthread bits/statx-generic bits/time envz fmtmsg fstab fts ftw gshadow ifaddrs libgen link
  mcheck mntent monetary mqueue net/if netinet/ether netinet/in nl_types obstack printf pthread pty resolv semaphore shadow
  spawn stdio_ext sys/acct sys/auxv sys/epoll sys/eventfd sys/fanotify sys/file sys/fsuid sys/inotify sys/io sys/ioctl sys/ipc
  sys/klog sys/mount sys/msg sys/personality sys/pidfd sys/poll sys/prctl sys/ptrace sys/quota sys/random sys/reboot sys/sem
  sys/sendfile sys/shm sys/signalfd sys/statfs sys/statvfs sys/swap sys/timeb sys/timerfd sys/times sys/timex sys/utsname
  sys/xattr threads ttyent uchar ulimit utmp utmpx wordexp`.split(/\s+/);

/** These name a function once, as a macro's argument, and so declare `ilogb`, `ilogbf` and `ilogbl`. */
export const PASTING_MATH_HEADER = /\/bits\/c?mathcalls\.h$/;

/** What these declare is in libm. */
export const MATH_HEADERS: readonly string[] = ["math.h", "complex.h", "tgmath.h", "fenv.h"];

/** An `#include` that starts so names a header of the system, and not of a library that must be linked. */
export const SYSTEM_HEADER_FOLDER = /^(sys|linux|asm|bits|ext|net|netinet)\//;

/** A program may define these itself, in place of the library's. */
export const REPLACEABLE_ALLOCATORS = /^((m|c|re|aligned_)alloc|free|(posix_)?memalign)$/;

/** Keywords of one of C and C++, which a header for both may define for the other. */
export const KEYWORDS_AS_MACROS = /^(bool|true|false|wchar_t|inline|restrict)$/;

export function isCLibraryName(name: string): boolean {
  return NAMES.has(name) || FAMILIES.test(name);
}

export function isCLibraryHeader(file: string): boolean {
  return C_LIBRARY_HEADERS.some((header) => file.endsWith(`/${header}.h`));
}

/** Compilers write these as instructions, even when they do not optimise. */
export const EXPANDED_MATH =
  /^((fabs|copysign|creal|cimag|conj)[fl]?|_*(isnan|isinf|finite|signbit|fpclassify)[fl]?|nan[fl]?)$/;

/** What Visual Studio and CMake give every Windows program. They define nothing that a workspace's header would declare. */
export const SYSTEM_IMPORT_LIBRARY =
  /^(-l)?(kernel32|user32|gdi32|winspool|comdlg32|advapi32|shell32|ole32|oleaut32|uuid|odbc32|odbccp32)(\.lib)?$/i;
