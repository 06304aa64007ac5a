// Rows as lines of CSV, TSV or JSON. CSV and TSV are quoted as in RFC 4180.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "output/buffer/output_buffer.hpp"
#include "output/table/row_writer.hpp"
#include "xsift/table.hpp"

namespace xsift::output {

enum class TextRemark : std::uint8_t {
  formula,       // a cell was kept from being one
  joining_text,  // it is in one of a cell's several values
};

class TextRows final : public RowWriter {
 public:
  // It hears of each remark once, after the row.
  using Listener = std::function<void(TextRemark)>;

  // The options and the buffer must outlast it.
  TextRows(const TableOptions& options, OutputBuffer& out, Listener listener)
      : options_(options), out_(out), listener_(std::move(listener)) {}

  // One of these comes first. start() writes the header, if there is to be one.
  void start(const TableSchema& schema);
  void resume(const std::vector<std::string>& names) { names_ = names; }

  void add(const Row& row) override { add(row, {}); }
  // In JSON lines a row may have cells after those of the table's columns.
  void add(const Row& row, std::span<const std::string> further_names);
  void finish() override { out_.flush(); }

 private:
  void make_delimited(const Row& row);
  void make_json(const Row& row, std::span<const std::string> further_names);
  void note(TextRemark remark) { noted_ |= 1U << static_cast<unsigned>(remark); }

  const TableOptions& options_;
  OutputBuffer& out_;
  Listener listener_;
  std::vector<std::string> names_;
  std::string line_;
  unsigned noted_ = 0;  // a bit for each remark
  unsigned told_ = 0;
};

}  // namespace xsift::output
