#include "compiler/subscription/term_types.hpp"

#include <algorithm>

#include "compiler/ir/function_signatures.hpp"

namespace xsift::compiler {
namespace {

bool has_no_window(const Term& term) { return term.moved || term.window == nullptr; }

bool asks_for_position(const Term& term) {
  if (term.is_call("position") || term.is_call("last")) return true;
  for (std::size_t i = 0; i < term.args.size(); ++i) {
    if (term.shares_context(i) && asks_for_position(term.args[i])) return true;
  }
  return false;
}

}  // namespace

Type type_of(const Term& term, std::span<const Type> variables) {
  using Op = Ast::Op;
  switch (term.op()) {
    case Op::variable: return term.is_variable() ? variables[term.variable] : Type::items;
    case Op::step:
    case Op::path:
    case Op::filter:
    case Op::union_:
    case Op::intersect:
    case Op::except: return Type::nodes;
    case Op::is:
    case Op::or_:
    case Op::and_:
    case Op::compare: return Type::boolean;
    case Op::arithmetic:
    case Op::negate:
    case Op::number: return Type::number;
    case Op::literal: return Type::string;
    case Op::call: break;
    default: return Type::items;
  }
  if (term.is_call("min") || term.is_call("max") || term.is_call("avg")) return Type::items;
  const Signature* signature = find_signature(term.ast->text);
  switch (signature != nullptr ? signature->result : 'E') {
    case 's': return Type::string;
    case 'b': return Type::boolean;
    case 'n':
    case 'm': return Type::number;
    case 'E': return Type::nodes;
    default: return term.is_call("distinct-values") ? Type::strings : Type::items;
  }
}

bool is_per_document(const Term& term, std::span<const Type> variables) {
  using Op = Ast::Op;
  if (term.window == nullptr || term.mixes_types) return false;
  if (term.is_call("docType")) return true;
  const auto is_so = [&](const Term& arg) { return is_per_document(arg, variables); };
  const auto rest = std::span(term.args).subspan(1);
  switch (term.op()) {
    case Op::union_:
    case Op::intersect:
    case Op::except:
    case Op::sequence: return std::ranges::all_of(term.args, is_so);
    case Op::path: return is_so(term.args[0]) && std::ranges::all_of(rest, has_no_window);
    case Op::filter:
      return is_so(term.args[0]) && std::ranges::all_of(rest, [&](const Term& qualifier) {
               const Type type = type_of(qualifier, variables);
               return qualifier.moved || (qualifier.window == nullptr && type != Type::number &&
                                          type != Type::items && !asks_for_position(qualifier));
             });
    case Op::flwr:
      return term.args[0].op() == Op::for_ && is_so(term.args[0].args[1]) &&
             std::ranges::all_of(rest, [](const Term& clause) {
               return has_no_window(clause) && clause.op() != Op::ascending && clause.op() != Op::descending;
             });
    default: return false;
  }
}

}  // namespace xsift::compiler
