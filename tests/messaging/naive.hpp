// The oracle for subscriptions: whole documents, nested loops, and libxml2 for every expression.
//
// A subscription is a structure that prints as a query and is evaluated without the product's parser:
//
//   {.clauses = {{"x", "quote", "//id"}}, .wholes = {{"news", "//id"}}, .where = "$x = $W0", .items =
//   {{"$x"}}} for $x in docType("quote")//id where $x = docType("news")//id return $x
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "xsift/broker.hpp"

namespace xsift::naive {

// An expression that the query spells in XQuery, and the oracle in XPath 1.0. Neither holds another such.
std::string spelled(const std::string& xquery, const std::string& xpath);

struct Clause {
  std::string variable;
  std::string type;  // of a `for` over docType(); otherwise empty
  std::string
      expression;  // with a type, the path. A `for` without one starts with the variable it descends from
  bool let = false;
  std::string position{};  // the variable after `at`
};

// The nodes of a whole window. Expressions call these $W0, $W1 and so on.
struct Whole {
  std::string type;
  std::string path;
};

// One member of the sequence that is returned.
struct Item {
  std::string expression;
  std::string key{};   // if there is one, the item is <r k="{key}">{expression}</r>, around elements
  std::string each{};  // if there is one, the item is `expression ! each`
};

struct Subscription {
  std::string xpath{};  // if there is one, there is nothing else
  std::string prolog{};
  std::vector<Clause> clauses{};
  std::vector<Whole> wholes{};
  std::string where{};
  std::vector<Item> items{};

  [[nodiscard]] std::string text() const;
};

// A notification, in the form in which the oracle and the product are compared.
struct Report {
  std::string subscription;
  std::vector<std::pair<Kind, std::string>> results;

  bool operator==(const Report&) const = default;
};

class Evaluator {
 public:
  explicit Evaluator(Windows windows);
  ~Evaluator();

  void subscribe(const std::string& name, const Subscription& subscription, std::uint64_t from);
  void unsubscribe(const std::string& name);
  std::vector<Report> publish(const std::string& type, const std::string& xml, std::uint64_t number,
                              std::chrono::milliseconds time);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace xsift::naive
