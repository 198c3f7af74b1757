/** Whether a name belongs to the system or to a library whose headers lie outside the workspace. */
import { isInside } from "../../workspace/paths";
import type { LinkedIndex } from "../linked-index";
import type { Unit } from "../model";
import { RawText } from "./raw-text";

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
  "^(_|pthread_|posix_|sched_|sem_|inet_|epoll_|omp_|exec[lv]p?e?$|" +
    "(str|wcs)(n?(case)?cmp|[nl]?(cat|cpy)|n?len|r?chr(nul)?|n?dup|(case)?str|c?spn|pbrk|coll|xfrm|sep|signal|[fp]time|error(_r)?|tok(_r)?|to[dfl]|toul|tou?ll|told)$|" +
    "(a?(sin|cos|tan)h?|atan2|sqrt|cbrt|pow|exp2?|expm1|log(2|10|1p|b)?|fabs|floor|ceil|l*round|l*rint|trunc|fmod|fmin|fmax|fma|hypot|erfc?|[lt]gamma|frexp|ldexp|modf|copysign|remainder|sincos)[fl]?$)",
);

/** Reserved names count, as the compiler's run-time and the linker define many. */
export function isSystemName(name: string): boolean {
  return SYSTEM_NAMES.has(name) || SYSTEM_FAMILIES.test(name);
}

export class OutsideNames {
  constructor(private readonly index: LinkedIndex) {}

  /** Whether it is a word of any header that the unit takes from outside. */
  isWrittenOutside(name: string, unit: Unit): boolean {
    return this.headersOf(unit).some((file) => this.index.service(RawText).occurrencesOf(name, file).length > 0);
  }

  /** The same, without the C++ library's own headers, whose words are all in `std` or reserved. */
  mayBeDeclaredOutside(name: string, isFunction: boolean, unit: Unit): boolean {
    const text = this.index.service(RawText);
    return this.headersOf(unit).some(
      (file) =>
        !file.includes("/c++/") &&
        text.occurrencesOf(name, file).some(({ next }) => (isFunction ? /^[()]$/ : /^[;[,]$|^__/).test(next)),
    );
  }

  private headersOf(unit: Unit): string[] {
    return unit.files.filter((file) => !isInside(file, this.index.files.root));
  }
}
