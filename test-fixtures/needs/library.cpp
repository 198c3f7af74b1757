// What the standard library gives back, and which of the user's members it calls.
#include <algorithm>
#include <functional>
#include <iostream>
#include <map>
#include <memory>
#include <optional>
#include <queue>
#include <set>
#include <string>
#include <unordered_set>
#include <variant>
#include <vector>
namespace own {
struct Key { bool operator<(const Key&) const; };
struct Sorted { bool operator<(const Sorted&) const; };
struct Urgent { bool operator<(const Urgent&) const; };
struct Hashed { bool operator==(const Hashed&) const; };
struct Hasher { std::size_t operator()(const Hashed&) const; };
struct Owned { Owned(int); ~Owned(); void touch(); };
struct Placed { Placed(const char*, int); };
struct Counted { Counted(); };
struct Item { void found(); void mapped(); void optional(); void visited(); void held(); bool wanted() const; };
struct Printed {};
std::ostream& operator<<(std::ostream&, const Printed&);
void called_back(), by_string(const std::string&), by_size(std::size_t), by_size(const char*);

void use(std::vector<Item>& items, std::map<int, Item>& byId, std::optional<Item> maybe, std::variant<Item> any, std::vector<Sorted>& sorted) {
  std::set<Key>().insert(Key());
  std::sort(sorted.begin(), sorted.end());
  std::priority_queue<Urgent>().push(Urgent());
  std::unordered_set<Hashed, Hasher>().count(Hashed());
  std::make_unique<Owned>(1)->touch();
  std::vector<Placed>().emplace_back("a", 1);
  std::vector<Counted> counted(3);
  std::find_if(items.begin(), items.end(), [](const auto& item) { return item.wanted(); })->found();
  for (auto& [id, item] : byId) item.mapped();
  maybe->optional();
  std::visit([](auto& item) { item.visited(); }, any);
  std::get<Item>(any).held();
  std::function<void()> callback = [] { called_back(); };
  std::cout << "at " << items.size() << Printed() << std::endl;
  by_string(std::string("a") + "b");
  by_size(items.size());
}
}
