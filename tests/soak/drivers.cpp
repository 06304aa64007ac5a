#include "tests/soak/drivers.hpp"

#include "tests/soak/probes.hpp"

namespace xsift::soak {

const std::vector<Driver>& drivers() {
  static const std::vector<Driver> kDrivers{
      {"network", Shape::one_root, network_probes, drive_network},
      {"network-documents", Shape::documents, network_probes, drive_network},
      {"hlqt", Shape::one_root, hlqt_probes, drive_hlqt},
      {"hlqt-documents", Shape::documents, hlqt_probes, drive_hlqt},
      {"table", Shape::one_root, table_probes, drive_table},
      {"table-fields", Shape::documents, field_probes, drive_table_of_fields},
      {"subscribe", Shape::documents, subscription_probes, drive_broker},
      {"tune", Shape::one_root, hlqt_probes, drive_tune},
      {"tune-documents", Shape::documents, hlqt_probes, drive_tune},
  };
  return kDrivers;
}

}  // namespace xsift::soak
