#include <utility>

#include "base/moved_from.hpp"
#include "engine/compiled/internals.hpp"
#include "engine/driver.hpp"
#include "xml/snippet_reader.hpp"
#include "xsift/files.hpp"

namespace xsift {
namespace {

// The tokenizer checks every byte, also for a handler that asks for nothing.
class IdleHandler final : public xml::ContentHandler {
  void start_element(const xml::Name& /*name*/, std::uint32_t /*depth*/) override {}
  void end_element(std::uint32_t /*depth*/) override {}
  void text(std::string_view /*piece*/) override {}
  bool describe_rest(std::string& /*out*/) const override { return true; }
};

// A fork needs no report: a faulty input is read again in its turn.
class CheckSink final : public engine::Sink {
 public:
  explicit CheckSink(Checker::Report report) : report_(std::move(report)) {}

  std::unique_ptr<xml::Handler> make_handler(runtime::Results& /*results*/) override {
    return std::make_unique<IdleHandler>();
  }
  // A fault without a place is one of reading or of decompression.
  bool take_fault(const std::string& name, const InputError& fault) override {
    if (fault.line() == 0 || !report_) return false;
    report_(name, fault);
    return true;
  }
  std::unique_ptr<Sink> fork(engine::Outlet& /*outlet*/) override {
    return std::make_unique<CheckSink>(nullptr);
  }
  void merge(Sink& /*fork*/) override {}

 private:
  Checker::Report report_;
};

}  // namespace

class Checker::State {
 public:
  State(const Options& options, Report report, std::function<void(const Progress&)> progress)
      : query(engine::without_queries(options)),
        outlet(query, [](std::string_view /*bytes*/) {}),
        sink(std::move(report)),
        driver(query, sink, outlet, {.progress = std::move(progress)}) {}

  Query query;
  engine::Outlet outlet;
  CheckSink sink;
  engine::Driver driver;
};

Checker::Checker(Options options, Report report, std::function<void(const Progress&)> progress) {
  options.strict = true;
  state_ = std::make_unique<State>(options, std::move(report), std::move(progress));
}
Checker::Checker(Checker&& other) noexcept = default;
Checker& Checker::operator=(Checker&& other) noexcept = default;
Checker::~Checker() = default;

void Checker::check(Input input) { alive(state_).driver.read(std::move(input)); }

void Checker::check_file(const std::filesystem::path& path) { alive(state_).driver.read_file(path); }

void Checker::read_ahead(std::vector<std::filesystem::path> paths) {
  alive(state_).driver.read_ahead(std::move(paths));
}

}  // namespace xsift
