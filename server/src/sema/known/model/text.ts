/** Strings, streams and exceptions. */
export const TEXT = String.raw`
template <class T> class __iterator {
public:
  typedef remove_const_t<T> value_type;
  typedef T& reference;
  typedef T* pointer;
  __iterator();
  template <class U, class = enable_if_t<__is_same(const U, T)>> __iterator(const __iterator<U>&);
  T& operator*() const;
  T* operator->() const;
  T& operator[](ptrdiff_t) const;
  __iterator& operator++(); __iterator operator++(int); __iterator& operator--(); __iterator operator--(int);
  __iterator& operator+=(ptrdiff_t); __iterator& operator-=(ptrdiff_t);
  __iterator operator+(ptrdiff_t) const; __iterator operator-(ptrdiff_t) const;
  template <class U> ptrdiff_t operator-(const __iterator<U>&) const;
  template <class U> bool operator==(const __iterator<U>&) const;
  template <class U> bool operator!=(const __iterator<U>&) const;
  template <class U> bool operator<(const __iterator<U>&) const;
};
#define RANGE_OF(Element) \
  typedef remove_const_t<Element> value_type; \
  typedef size_t size_type; \
  typedef ptrdiff_t difference_type; \
  typedef Element& reference; \
  typedef const Element& const_reference; \
  typedef __iterator<Element> iterator; \
  typedef __iterator<const Element> const_iterator; \
  typedef iterator reverse_iterator; \
  typedef const_iterator const_reverse_iterator; \
  iterator begin(); const_iterator begin() const; const_iterator cbegin() const; \
  iterator end(); const_iterator end() const; const_iterator cend() const; \
  iterator rbegin(); const_iterator rbegin() const; const_iterator crbegin() const; \
  iterator rend(); const_iterator rend() const; const_iterator crend() const; \
  size_t size() const; \
  bool empty() const;
#define INDEXED(Element) \
  Element& operator[](size_t); const Element& operator[](size_t) const; \
  Element& at(size_t); const Element& at(size_t) const; \
  Element* data(); const Element* data() const;
#define ENDS(Element) \
  Element& front(); const Element& front() const; \
  Element& back(); const Element& back() const;
#define SEARCHES(Text) \
  static const size_t npos = -1; \
  size_t length() const; \
  size_t find(...) const; size_t rfind(...) const; \
  size_t find_first_of(...) const; size_t find_last_of(...) const; \
  size_t find_first_not_of(...) const; size_t find_last_not_of(...) const; \
  int compare(...) const; \
  Text substr(size_t = 0, size_t = 0) const;

template <class C> class char_traits {};
template <class C, class R = char_traits<C>> class basic_string_view {
public:
  RANGE_OF(const C) INDEXED(const C) ENDS(const C) SEARCHES(basic_string_view)
  basic_string_view();
  basic_string_view(const C*);
  basic_string_view(const C*, size_t);
};
template <class C, class R = char_traits<C>, class A = allocator<C>> class basic_string {
public:
  RANGE_OF(C) INDEXED(C) ENDS(C) SEARCHES(basic_string)
  basic_string();
  basic_string(const C*);
  basic_string(const C*, size_t);
  basic_string(size_t, C);
  basic_string(const basic_string&);
  basic_string(const basic_string&, size_t, size_t = 0);
  basic_string(basic_string&&);
  basic_string(initializer_list<C>);
  explicit basic_string(basic_string_view<C, R>);
  template <class T> basic_string(__iterator<T>, __iterator<T>);
  basic_string(const C*, const C*);
  ~basic_string();
  operator basic_string_view<C, R>() const;
  basic_string& operator=(const basic_string&); basic_string& operator=(const C*); basic_string& operator=(C);
  basic_string& operator+=(const basic_string&); basic_string& operator+=(const C*); basic_string& operator+=(C);
  basic_string& append(const basic_string&); basic_string& append(const C*); basic_string& append(const C*, size_t); basic_string& append(size_t, C);
  basic_string& assign(const basic_string&); basic_string& assign(const C*); basic_string& assign(const C*, size_t); basic_string& assign(size_t, C);
  void push_back(C);
  const C* c_str() const;
  size_t capacity() const;
};
typedef basic_string<char> string;
typedef basic_string<wchar_t> wstring;
typedef basic_string<char8_t> u8string;
typedef basic_string<char16_t> u16string;
typedef basic_string<char32_t> u32string;
typedef basic_string_view<char> string_view;
typedef basic_string_view<wchar_t> wstring_view;
#define STRING const basic_string<C, R, A>&
#define ON_STRINGS(result, operation) \
  template <class C, class R, class A> result operator operation(STRING, STRING); \
  template <class C, class R, class A> result operator operation(STRING, const C*); \
  template <class C, class R, class A> result operator operation(const C*, STRING);
ON_STRINGS(LIST(basic_string<C, R, A>), +)
ON_STRINGS(bool, ==) ON_STRINGS(bool, !=) ON_STRINGS(bool, <) ON_STRINGS(bool, >) ON_STRINGS(bool, <=) ON_STRINGS(bool, >=)
template <class C, class R, class A> basic_string<C, R, A> operator+(STRING, C);
template <class C, class R, class A> basic_string<C, R, A> operator+(C, STRING);
string to_string(int); string to_string(unsigned); string to_string(long); string to_string(unsigned long);
string to_string(long long); string to_string(unsigned long long); string to_string(float); string to_string(double);
int stoi(const string&, ...); long stol(const string&, ...); double stod(const string&, ...);

class ios_base {};
template <class C, class R = char_traits<C>> class basic_ios : public ios_base {
public:
  explicit operator bool() const;
  bool operator!() const;
  bool good() const; bool eof() const; bool fail() const;
};
#define FOR_NUMBERS(member) \
  member(bool) member(short) member(unsigned short) member(int) member(unsigned) member(long) member(unsigned long) \
  member(long long) member(unsigned long long) member(float) member(double) member(long double)
#define WRITES(T) basic_ostream& operator<<(T);
#define READS(T) basic_istream& operator>>(T&);
struct __manipulator {};
template <class C, class R = char_traits<C>> class basic_ostream : public basic_ios<C, R> {
public:
  FOR_NUMBERS(WRITES) WRITES(const void*) WRITES(nullptr_t) WRITES(__manipulator)
  basic_ostream& operator<<(basic_ostream& (*)(basic_ostream&));
  basic_ostream& operator<<(ios_base& (*)(ios_base&));
};
template <class C, class R = char_traits<C>> class basic_istream : public basic_ios<C, R> { public: FOR_NUMBERS(READS) };
template <class C, class R = char_traits<C>> class basic_iostream : public basic_istream<C, R>, public basic_ostream<C, R> {};
#define OUT basic_ostream<C, R>&
#define IN basic_istream<C, R>&
template <class C, class R> OUT operator<<(OUT, char);
template <class C, class R> OUT operator<<(OUT, signed char);
template <class C, class R> OUT operator<<(OUT, unsigned char);
template <class C, class R> OUT operator<<(OUT, const char*);
template <class R> basic_ostream<wchar_t, R>& operator<<(basic_ostream<wchar_t, R>&, const wchar_t*);
template <class C, class R, class A> OUT operator<<(OUT, STRING);
template <class C, class R> OUT operator<<(OUT, basic_string_view<C, R>);
template <class C, class R, class T> OUT operator<<(OUT, const shared_ptr<T>&);
template <class C, class R> IN operator>>(IN, C&);
template <class C, class R, class A> IN operator>>(IN, basic_string<C, R, A>&);
template <class C, class R, class A> IN getline(IN, basic_string<C, R, A>&, C = 0);
template <class C, class R> OUT endl(OUT);
template <class C, class R> OUT flush(OUT);
ios_base& hex(ios_base&); ios_base& dec(ios_base&); ios_base& fixed(ios_base&); ios_base& boolalpha(ios_base&);
ios_base& uppercase(ios_base&); ios_base& left(ios_base&); ios_base& right(ios_base&);
__manipulator setw(int); __manipulator setprecision(int); __manipulator setfill(char);
#define STREAMS(prefix, base) \
  template <class C, class R = char_traits<C>, class A = allocator<C>> class basic_##prefix##stringstream : public base<C, R> { \
  public: \
    explicit basic_##prefix##stringstream(...); \
    ~basic_##prefix##stringstream(); \
    basic_string<C, R, A> str() const; \
    void str(const basic_string<C, R, A>&); \
  }; \
  template <class C, class R = char_traits<C>> class basic_##prefix##fstream : public base<C, R> { \
  public: \
    explicit basic_##prefix##fstream(...); \
    ~basic_##prefix##fstream(); \
    bool is_open() const; \
  }; \
  typedef basic_##prefix##stringstream<char> prefix##stringstream; \
  typedef basic_##prefix##fstream<char> prefix##fstream;
STREAMS(i, basic_istream)
STREAMS(o, basic_ostream)
STREAMS(, basic_iostream)
typedef basic_ios<char> ios;
typedef basic_ostream<char> ostream;
typedef basic_ostream<wchar_t> wostream;
typedef basic_istream<char> istream;
typedef basic_iostream<char> iostream;
extern ostream cout, cerr, clog;
extern istream cin;

class exception { public: exception(); virtual ~exception(); virtual const char* what() const; };
#define ERROR(name, base) class name : public base { public: explicit name(const string&); explicit name(const char*); };
ERROR(runtime_error, exception) ERROR(logic_error, exception) ERROR(invalid_argument, logic_error)
ERROR(out_of_range, logic_error) ERROR(domain_error, logic_error) ERROR(length_error, logic_error)
ERROR(range_error, runtime_error) ERROR(overflow_error, runtime_error)
`;
