/** Whether a name belongs to the system or to a library whose headers lie outside the workspace. */
import type { Entity, Unit } from "../../sema/model";
import type { Pausing } from "../../sema/pausing";
import { RawText } from "../../sema/raw-text";
import type { Occurrence } from "../../sema/raw-text";
import { isInside } from "../../workspace/paths";
import type { LinkedIndex } from "../linked-index";

/** What programs commonly declare by hand, and the C library or the linker supplies. */
const SYSTEM_NAMES = new Set(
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
const SYSTEM_FAMILIES = new RegExp(
  "^(pthread_|posix_|sched_|sem_|inet_|epoll_|omp_|exec[lv]p?e?$|" +
    "(str|wcs)(n?(case)?cmp|[nl]?(cat|cpy)|n?len|r?chr(nul)?|n?dup|(case)?str|c?spn|pbrk|coll|xfrm|sep|signal|[fp]time|error(_r)?|tok(_r)?|to[dfl]|toul|tou?ll|told)$|" +
    "(a?(sin|cos|tan)h?|atan2|sqrt|cbrt|pow|exp2?|expm1|log(2|10|1p|b)?|fabs|floor|ceil|l*round|l*rint|trunc|fmod|fmin|fmax|fma|hypot|erfc?|[lt]gamma|frexp|ldexp|modf|copysign|remainder|sincos)[fl]?$)",
);

const C_LIBRARY_HEADERS =
  `arpa/inet bits/fcntl-linux bits/mathcalls bits/signal_ext bits/unistd_ext ctype dirent dlfcn err error
  execinfo fcntl fenv fnmatch getopt glob grp iconv inttypes langinfo libintl locale malloc math netdb poll pwd regex sched search
  setjmp signal stdio stdlib string strings sys/mman sys/resource sys/select sys/socket sys/stat sys/sysinfo sys/syslog sys/time
  sys/uio sys/wait termios time ucontext unistd utime wchar wctype`.split(/\s+/);

export function isSystemName(name: string): boolean {
  return SYSTEM_NAMES.has(name) || SYSTEM_FAMILIES.test(name);
}

export function isCLibraryHeader(file: string): boolean {
  return C_LIBRARY_HEADERS.some((header) => file.endsWith(`/${header}.h`));
}

export class OutsideNames {
  constructor(private readonly index: LinkedIndex) {}

  /**
   * The first of them that seems to declare it. The C++ library's own headers do not count: their names are in `std`.
   * A symbol that is not mangled may also come from a part of the C library that the unit does not include.
   */
  *headerDeclaring(declared: Entity, unit: Unit): Pausing<string | undefined> {
    const { files, identity, symbols } = this.index;
    const { name, type } = declared.declaration;
    const isPlain = symbols.plainNameOf(declared) !== undefined;
    const folders = isPlain ? unit.request.toolchain.systemDirs.filter((folder) => !folder.includes("/c++/")) : [];
    const unincluded = folders.flatMap((folder) => C_LIBRARY_HEADERS.map((header) => `${folder}/${header}.h`));
    const isFunction = identity.kindOf(declared) === "function";
    // In C++ a function with other parameters is an overload: `bool shutdown()` is not `shutdown(int, int)`.
    const count = !isPlain && type?.kind === "function" ? type.parameters.length + Number(type.variadic) : undefined;
    const declares = ({ previous, next, directive, depth, inRecord, listLength }: Occurrence): boolean => {
      if (directive !== undefined) return false;
      if (!isFunction) return depth === 0 && !inRecord && /^[;[,]$|^__/.test(next);
      return next === "("
        ? listLength === (count ?? listLength)
        : previous === "(" && depth === 1 && /^[,)]$/.test(next);
    };
    for (const file of [...this.headersOf(unit), ...unincluded]) {
      if (file.includes("/c++/") || !files.isFile(file)) continue;
      if (this.index.service(RawText).occurrencesOf(name, file).some(declares)) return file;
      yield;
    }
    return undefined;
  }

  private headersOf(unit: Unit): string[] {
    return unit.files.filter((file) => !isInside(file, this.index.files.root));
  }
}
