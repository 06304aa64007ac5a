// The second oracle: libxml2, with its own parsers, for standard XPath 1.0 under the strict rules.
#pragma once

#include <memory>
#include <string>
#include <xsift/query.hpp>

#include "tests/oracle/answer.hpp"

namespace xsift::oracle {

class LibxmlDocument {
 public:
  // Throws Refusal unless the input is well-formed, namespaces included.
  explicit LibxmlDocument(const std::string& xml);

  // Of the options, `namespaces` and `variables` count. Throws Refusal.
  [[nodiscard]] Answer evaluate(const std::string& query, const Options& options = {}) const;

 private:
  struct Tree;
  std::shared_ptr<Tree> tree_;
};

}  // namespace xsift::oracle
