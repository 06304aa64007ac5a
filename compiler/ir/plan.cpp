#include "compiler/ir/plan.hpp"

namespace xsift::compiler {
namespace {

const char* abbreviation(Kind kind) {
  switch (kind) {
    case Kind::input: return "IN";
    case Kind::child: return "CH";
    case Kind::descendant:
    case Kind::closure: return "DE";
    case Kind::following_sibling: return "FS";
    case Kind::following: return "FO";
    case Kind::self: return "SE";
    case Kind::variable_creator: return "VC";
    case Kind::split: return "SP";
    case Kind::join: return "JO";
    case Kind::variable_filter: return "VF";
    case Kind::variable_determinant: return "VD";
    case Kind::intersection: return "IS";
    case Kind::difference: return "EX";
    case Kind::value_test: return "VT";
    case Kind::position: return "PO";
    case Kind::computation: return "CO";
    case Kind::accumulator: return "AC";
    case Kind::projection: return "PR";
    case Kind::keeper: return "KE";
    case Kind::index: return "IX";
    case Kind::family: return "FA";
    case Kind::output: break;
  }
  return "OU";
}

}  // namespace

std::string label_of(const Transducer& transducer) {
  const std::string name = abbreviation(transducer.kind);
  return transducer.argument.empty() ? name : name + "(" + transducer.argument + ")";
}

std::string qualifier_of(const Transducer& transducer) {
  if (transducer.kind == Kind::variable_creator) return transducer.argument;
  const auto* projection = std::get_if<Projection>(&transducer.detail);
  const bool is_step = projection != nullptr && projection->expr->type == Type::nodes;
  return is_step ? "'" + transducer.argument + "'" : "[" + transducer.argument + "]";
}

}  // namespace xsift::compiler
