/** The headers of the language and the system, which a workspace's file of the same name must not hide. */

const C = `assert complex ctype errno fenv float inttypes iso646 limits locale math setjmp signal stdalign stdarg
  stdatomic stdbit stdbool stdckdint stddef stdint stdio stdlib stdnoreturn string tgmath threads time uchar
  wchar wctype`;

const CPP = `algorithm any array atomic barrier bit bitset cassert ccomplex cctype cerrno cfenv cfloat charconv chrono
  cinttypes ciso646 climits clocale cmath codecvt compare complex concepts condition_variable contracts coroutine
  csetjmp csignal cstdalign cstdarg cstdbool cstddef cstdint cstdio cstdlib cstring ctgmath ctime cuchar cwchar cwctype
  debugging deque exception execution expected filesystem flat_map flat_set format forward_list fstream functional
  future generator hazard_pointer hive initializer_list inplace_vector iomanip ios iosfwd iostream istream iterator
  latch limits linalg list locale map mdspan memory memory_resource meta mutex new numbers numeric optional ostream
  print queue random ranges ratio rcu regex scoped_allocator semaphore set shared_mutex simd source_location span
  spanstream sstream stack stacktrace stdexcept stdfloat stop_token streambuf string string_view strstream syncstream
  system_error text_encoding thread tuple type_traits typeindex typeinfo unordered_map unordered_set utility valarray
  variant vector version`;

const POSIX = `aio arpa/inet cpio dirent dlfcn endian fcntl fmtmsg fnmatch ftw glob grp iconv langinfo libgen libintl
  monetary mqueue ndbm net/if netdb netinet/in netinet/ip netinet/tcp netinet/udp nl_types poll pthread pwd regex sched
  search semaphore spawn strings stropts syslog tar termios ulimit unistd utime utmpx wordexp
  sys/ipc sys/mman sys/msg sys/resource sys/select sys/sem sys/shm sys/socket sys/stat sys/statvfs sys/time sys/times
  sys/types sys/uio sys/un sys/utsname sys/wait`;

const UNIX_EXTRAS = `alloca byteswap cxxabi elf err execinfo features getopt ifaddrs link malloc memory paths sysexits
  syscall ucontext unwind sys/auxv sys/cdefs sys/epoll sys/errno sys/event sys/eventfd sys/fcntl sys/file sys/inotify
  sys/ioctl sys/mount sys/param sys/poll sys/prctl sys/random sys/sendfile sys/signal sys/statfs sys/syscall sys/sysctl
  sys/sysinfo sys/timeb sys/timerfd sys/vfs`;

const INTRINSICS = `arm_acle arm_neon cpuid emmintrin immintrin intrin mmintrin nmmintrin pmmintrin smmintrin tmmintrin
  wmmintrin x86intrin xmmintrin`;

const WINDOWS = `basetsd bcrypt combaseapi commctrl commdlg conio crtdbg dbghelp direct excpt fileapi io iphlpapi
  mmsystem mswsock objbase ole2 process processthreadsapi psapi rpc sal sdkddkver share shellapi shlobj shlwapi strsafe
  synchapi tchar tlhelp32 unknwn winapifamily winbase wincrypt windef windows windowsx winerror wingdi winhttp wininet
  winioctl winnt winreg winsock winsock2 winternl winuser ws2tcpip`;

function words(list: string, suffix: string): string[] {
  return list.split(/\s+/).map((word) => word + suffix);
}

const EXACT = new Set([
  ...words(CPP, ""),
  ...[C, POSIX, UNIX_EXTRAS, INTRINSICS, "bits/stdc++"].flatMap((list) => words(list, ".h")),
]);
const IN_ANY_CASE = new Set(words(WINDOWS, ".h"));

/** `name` is as written between the brackets or quotes. Windows code spells its headers in any letter case. */
export function isStandardHeader(name: string): boolean {
  return EXACT.has(name.replaceAll("\\", "/")) || IN_ANY_CASE.has(name.toLowerCase());
}
