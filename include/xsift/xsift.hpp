// xsift: XPath and regular path expressions over XML of any size, in one pass.
//
//   const auto query = xsift::Query::compile("//page[ns=0]/title");
//   for (const xsift::Match& match : query.select(xsift::open("dump.xml")))
//     std::cout << match.text() << '\n';
#pragma once

#include <string_view>

#include "xsift/broadcast.hpp"
#include "xsift/broker.hpp"
#include "xsift/edit.hpp"
#include "xsift/error.hpp"
#include "xsift/evaluator.hpp"
#include "xsift/files.hpp"
#include "xsift/input.hpp"
#include "xsift/match.hpp"
#include "xsift/nats.hpp"
#include "xsift/output.hpp"
#include "xsift/printer.hpp"
#include "xsift/query.hpp"
#include "xsift/summary.hpp"
#include "xsift/table.hpp"

namespace xsift {

/// The library's version, as MAJOR.MINOR.PATCH.
[[nodiscard]] std::string_view version() noexcept;

}  // namespace xsift
