// What lies behind a Rewriter: a driver, with a sink whose handlers edit or indent.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "edit/source/rewrite_sink.hpp"
#include "engine/driver.hpp"
#include "xsift/edit.hpp"

namespace xsift {

class Rewriter::State {
 public:
  // `idle` has, for each of the sink's counts, the notice that is due if it stays 0.
  State(Query compiled, edit::RewriteSink::Maker maker, std::vector<std::string> idle, Watch progress,
        bool forks)
      : query(std::move(compiled)),
        idle_notices(std::move(idle)),
        sink(std::move(maker), idle_notices.size(), outlet, forks),
        driver(query, sink, outlet, {.progress = std::move(progress)}) {}

  Query query;
  std::vector<std::string> idle_notices;
  const Printer::Writer* writer = nullptr;  // for the input that is being read
  engine::Outlet outlet{query, [this](std::string_view bytes) { (*writer)(bytes); }};
  edit::RewriteSink sink;
  engine::Driver driver;
  bool failed = false;  // in a way that the driver does not know of
};

}  // namespace xsift
