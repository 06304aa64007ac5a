// Edits, checked and compiled into one query set: first the path of each, then the queries that compute
// values.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "edit/source/marker.hpp"
#include "xsift/edit.hpp"

namespace xsift::edit {

// Compiles paths, and queries that give values, for a Marker. Throws QueryError.
Query compile_for_marker(const std::vector<std::string>& queries, const Options& options);
// Throws QueryError, with this number, unless the text is a path.
void check_path(const std::string& path, const Options& options, std::size_t number);
// The declarations that a checked path starts with, if any. They hold for the expressions that go with it
// too.
std::string prolog_of(const std::string& path);
// Resolves such an expression. Throws QueryError, with this number and a place in the expression.
compiler::Expr resolve_after(const std::string& prolog, const std::string& expression, const Options& options,
                             std::size_t number);

struct EditPlan {
  // Throws as Rewriter::edit() does.
  EditPlan(std::vector<Edit> given, const Options& options);

  // A value of Action::append is the XML of one element, which has the attributes and the children to add.
  std::vector<Edit> edits;
  std::vector<MarkRole> roles;
  std::vector<bool> may_add_attributes;
  std::map<std::string, std::string> namespaces;
  Query query;
};

}  // namespace xsift::edit
