#include "core/bins/rules.h"
#include "core/bins/stem.h"

#include "glue.h"

using namespace sandpile;
using namespace sandpile::glue;

namespace {

Closed as_closed(const std::string& closed) {
  return as_enum<Closed>(closed, {"right", "left"});
}

const std::vector<double>& checked(const std::vector<double>& edges) {
  if (edges.size() < 2) Rcpp::stop("a histogram needs two edges");
  return edges;
}

BinRequest as_bin_request(const Rcpp::List& list) {
  BinRequest request;
  request.rule = optional_field<std::string>(list, "rule").value_or("");
  if (const auto edges = optional_field<std::vector<double>>(list, "edges"))
    request.edges = checked(*edges);
  request.count = optional_field<double>(list, "bins");
  request.width = optional_field<double>(list, "width");
  request.origin = optional_field<double>(list, "origin");
  if (const auto range = optional_field<Rcpp::NumericVector>(list, "range"))
    request.range = as_interval(*range);
  request.closed = as_closed(field<std::string>(list, "closed"));
  request.columns = field<double>(list, "columns");
  if (const auto pretty = optional_field<Rcpp::Function>(list, "pretty")) {
    request.pretty = [call = *pretty](Interval ends, double bins) {
      return Rcpp::as<std::vector<double>>(call(even_points(ends, 2), bins));
    };
  }
  if (const auto calendar = optional_field<Rcpp::Function>(list, "calendar")) {
    request.calendar = [call = *calendar](Interval ends, double width) {
      return Rcpp::as<std::vector<std::vector<double>>>(
          call(even_points(ends, 2), width));
    };
  }
  return request;
}

// Each note's figures, named by its cause.
Rcpp::List wrap_notes(const std::vector<BinNote>& notes) {
  Rcpp::List list;
  for (const BinNote& note : notes) list.push_back(note.figures, note.cause);
  return list;
}

Rcpp::List wrap_refusal(const BinRefusal& refusal) {
  return Rcpp::List::create(Rcpp::Named("refusal") =
                                wrap_notes({refusal.reason}));
}

}  // namespace

// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_cuts(const std::vector<double>& edges,
                             const std::string& closed) {
  return cuts_at(checked(edges), as_closed(closed));
}

// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_count_bins(const Rcpp::List& sample,
                                   const std::vector<double>& edges,
                                   const std::string& closed,
                                   const Rcpp::List& engine) {
  return count_bins(as_sample(sample).rows, checked(edges), as_closed(closed),
                    as_engine(engine));
}

// As cpp_scan(), with the `counts` that cpp_count_bins() would give.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_scan_and_count(const Rcpp::List& sample,
                              const std::vector<double>& edges,
                              const std::string& closed,
                              const Rcpp::List& engine) {
  const Rows rows = as_rows(sample);
  const CountedSample found =
      scan_and_count(rows, locator_for(rows, checked(edges), as_closed(closed)),
                     as_engine(engine));
  Rcpp::List fields = wrap_scan(found.sample);
  fields.push_back(found.counts, "counts");
  return fields;
}

// The counts below, in and above the bins, with the most that one can be out.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_count_sketch_bins(const Rcpp::List& sample,
                                 const std::vector<double>& edges,
                                 const std::string& closed) {
  const std::optional<SketchRuns> runs = as_runs(sample);
  if (!runs) Rcpp::stop("the sketch has no cells");
  const SketchCounts found =
      count_bins(*runs, checked(edges), as_closed(closed));
  return Rcpp::List::create(Rcpp::Named("weights") = found.counts,
                            Rcpp::Named("error_bound") = found.error_bound);
}

// For each rule, the arguments that may be given with it.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_bin_rules() {
  Rcpp::List rules;
  for (const BinRule& rule : all_bin_rules())
    rules.push_back(rule.takes, rule.name);
  return rules;
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_choose_bins(const Rcpp::List& sample, const Rcpp::List& request,
                           const Rcpp::List& engine) {
  using Rcpp::Named;
  try {
    const Bins bins = choose_bins(as_sample(sample), as_runs(sample),
                                  as_bin_request(request), as_engine(engine));
    return Rcpp::List::create(Named("edges") = bins.edges,
                              Named("width") = bins.width.value_or(NA_REAL),
                              Named("risks") = bins.risks,
                              Named("notes") = wrap_notes(bins.notes));
  } catch (const BinRefusal& refusal) {
    return wrap_refusal(refusal);
  }
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_stem_and_leaf(const Rcpp::List& sample, double scale,
                             const Rcpp::List& engine) {
  using Rcpp::Named;
  try {
    const StemDisplay display =
        stem_and_leaf(as_sample(sample), scale, as_engine(engine));
    std::vector<double> stems;
    std::vector<std::vector<int>> leaves;
    std::vector<double> shares;
    for (const StemLine& line : display.lines) {
      stems.push_back(line.stem);
      leaves.push_back(line.leaves);
      shares.push_back(line.share);
    }
    return Rcpp::List::create(Named("stems") = stems, Named("leaves") = leaves,
                              Named("share") = shares,
                              Named("unit") = display.unit);
  } catch (const BinRefusal& refusal) {
    return wrap_refusal(refusal);
  }
}
