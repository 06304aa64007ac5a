#include "records/table_destination.hpp"

#include <algorithm>
#include <array>
#include <system_error>
#include <utility>

#include "engine/compiled/internals.hpp"

namespace xsift::records {
namespace {

constexpr std::array<std::string_view, 4> kSuffixes{".csv", ".tsv", ".jsonl", ".parquet"};
// What the row groups of all linked tables may hold together.
constexpr std::size_t kLinkedGroupBytes = std::size_t{64} << 20U;
constexpr std::size_t kSmallestGroup = std::size_t{256} << 10U;

}  // namespace

TableDestination::TableDestination(const TablePlan& plan, Printer::Writer writer)
    : plan_(plan),
      threads_(detail::Access::compiled(plan.query).options.threads),
      writer_(std::move(writer)),
      pool_(threads_) {}

TableDestination::TableDestination(const TablePlan& plan, std::filesystem::path path)
    : TableDestination(plan, Printer::Writer()) {
  path_ = std::move(path);
  if (plan.options.format == TableFormat::sqlite) {
    output::SqliteDatabase trial(path_, plan.options.force);
    if (!plan.options.linked) trial.add_table({.name = plan.options.name, .columns = {{.name = "trial"}}});
  } else if (plan.options.linked) {
    std::error_code error;
    std::filesystem::create_directories(path_, error);
    if (error) throw Error("cannot make the folder " + path_.string() + ": " + error.message());
  } else {
    writer_ = files_.emplace_back(path_, threads_).writer();
  }
}

std::vector<std::unique_ptr<output::RowWriter>> TableDestination::open(
    std::span<const output::TableSchema> schemas, bool is_complete,
    const output::TextRows::Listener& listener) {
  const TableOptions& options = plan_.options;
  std::vector<std::unique_ptr<output::RowWriter>> writers;
  if (options.format == TableFormat::sqlite) {
    try {
      open_database(schemas, is_complete, writers);
    } catch (const Error& error) {
      if (!is_complete) throw;
      refusal_ =
          std::make_exception_ptr(Error(error.cause() + " (the rows are in " + path_.string() + ".partial)"));
      open_database(schemas, false, writers);
    }
    return writers;
  }
  output::ParquetSettings parquet{.pool = threads_ > 1 ? &pool_ : nullptr};
  if (options.linked && !schemas.empty())
    parquet.group_bytes = std::clamp(kLinkedGroupBytes / schemas.size(), kSmallestGroup, parquet.group_bytes);
  for (const output::TableSchema& schema : schemas) {
    Printer::Writer out = writer_;
    if (options.linked) {
      const std::string_view suffix = kSuffixes.at(static_cast<std::size_t>(options.format));
      out = files_.emplace_back(path_ / (schema.name + std::string(suffix))).writer();
    }
    if (options.format == TableFormat::parquet) {
      writers.push_back(output::parquet_writer(schema, std::move(out), parquet));
    } else if (options.typed) {
      writers.push_back(output::typed_json_writer(schema, std::move(out)));
    } else {
      auto text =
          std::make_unique<output::TextRows>(options, buffers_.emplace_back(std::move(out)), listener);
      text->start(schema);
      writers.push_back(std::move(text));
    }
  }
  return writers;
}

void TableDestination::open_database(std::span<const output::TableSchema> schemas, bool is_complete,
                                     std::vector<std::unique_ptr<output::RowWriter>>& writers) {
  writers.clear();
  database_.reset();
  std::filesystem::path path = path_;
  if (!is_complete) {
    std::error_code ignored;
    std::filesystem::remove(path += ".partial", ignored);
  }
  database_.emplace(path, plan_.options.force);
  for (const output::TableSchema& schema : schemas) writers.push_back(database_->add_table(schema));
}

void TableDestination::abandon() {
  database_.reset();
  close(false);
}

void TableDestination::close(bool is_complete) {
  if (database_) database_->commit();
  for (OutputFile& file : files_) file.close();
  if (refusal_) std::rethrow_exception(refusal_);
  if (!is_complete) return;
  for (OutputFile& file : files_) file.commit();
}

}  // namespace xsift::records
