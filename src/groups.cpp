#include "core/sample/groups.h"

#include <limits>
#include <type_traits>

#include "core/circle/directions.h"
#include "core/sample/summary.h"
#include "glue.h"
#include "long_vector.h"

using namespace sandpile;
using namespace sandpile::glue;

namespace {

// Enough to repay handing them to a thread: about half a millisecond.
constexpr std::size_t kRowsToSummarise = 1 << 14;

using Address = std::conditional_t<sizeof(void*) == sizeof(std::uint64_t),
                                   std::uint64_t, std::uint32_t>;

// `groups` is a factor, or NULL for one group.
Groups as_groups(const Rcpp::List& sample, SEXP groups, const Engine& engine) {
  if (Rf_isNull(groups)) return Groups(as_rows(sample));
  if (Rf_isFactor(groups) == FALSE) Rcpp::stop("the groups are not a factor");
  return {as_rows(sample),
          {INTEGER_RO(groups), static_cast<std::size_t>(Rf_xlength(groups))},
          static_cast<std::size_t>(Rf_nlevels(groups)),
          engine};
}

template <class Record>
Rcpp::NumericVector column_of(const std::vector<Record>& records,
                              double Record::*member) {
  Rcpp::NumericVector values(records.size());
  for (std::size_t i = 0; i < records.size(); ++i)
    writable(values)[i] = records[i].*member;
  return values;
}

Rcpp::List wrap_summaries(const std::vector<Summary>& summaries,
                          std::size_t probs) {
  const auto column = [&](double Summary::*member) {
    return column_of(summaries, member);
  };
  Rcpp::NumericMatrix quantiles(static_cast<int>(probs),
                                static_cast<int>(summaries.size()));
  auto* next = quantiles.begin();
  std::size_t outliers = 0;
  for (const Summary& summary : summaries) outliers += summary.outliers.size();
  Rcpp::NumericVector values = long_vector(outliers);
  Rcpp::NumericVector weights = long_vector(outliers);
  Rcpp::NumericVector groups = long_vector(outliers);
  double* value = values.begin();
  double* weight = weights.begin();
  double* group = groups.begin();
  for (std::size_t i = 0; i < summaries.size(); ++i) {
    next = std::copy_n(summaries[i].quantiles.begin(), probs, next);
    for (const WeightedRow& row : summaries[i].outliers) {
      *value++ = row.x;
      *weight++ = row.w;
      *group++ = static_cast<double>(i + 1);
    }
  }
  using Rcpp::Named;
  return Rcpp::List::create(
      Named("n") = column(&Summary::n),
      Named("n_missing") = column(&Summary::missing),
      Named("infinite") = column(&Summary::infinite),
      Named("size") = column(&Summary::size),
      Named("mean") = column(&Summary::mean),
      Named("sd") = column(&Summary::sd),
      Named("skewness") = column(&Summary::skewness),
      Named("mad") = column(&Summary::mad), Named("quantiles") = quantiles,
      Named("out") = values, Named("out_weights") = weights,
      Named("out_group") = groups);
}

}  // namespace

// Numbers a vector's distinct bit patterns; strings are told by their address.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_number_keys(SEXP key, const Rcpp::List& engine) {
  if (Rf_xlength(key) > std::numeric_limits<std::int32_t>::max())
    Rcpp::stop("there are too many rows to put in groups");
  Rcpp::IntegerVector codes = Rcpp::no_init(Rf_xlength(key));
  const Span<std::int32_t> out(codes.begin(),
                               static_cast<std::size_t>(codes.size()));
  const Engine resources = as_engine(engine);
  std::vector<std::size_t> firsts;
  switch (TYPEOF(key)) {
    case REALSXP:
      firsts = number_keys<std::uint64_t>(REAL_RO(key), out, resources);
      break;
    case INTSXP:
      firsts = number_keys<std::uint32_t>(INTEGER_RO(key), out, resources);
      break;
    case LGLSXP:
      firsts = number_keys<std::uint32_t>(LOGICAL_RO(key), out, resources);
      break;
    case STRSXP:
      firsts = number_keys<Address>(STRING_PTR_RO(key), out, resources);
      break;
    default:
      Rcpp::stop("the groups are neither numbers nor text");
  }
  Rcpp::IntegerVector rows(firsts.size());
  std::transform(firsts.begin(), firsts.end(), rows.begin(),
                 [](std::size_t row) { return static_cast<int>(row + 1); });
  return Rcpp::List::create(Rcpp::Named("codes") = codes,
                            Rcpp::Named("firsts") = rows);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_summarise(const Rcpp::List& columns, SEXP groups,
                         const Rcpp::List& request, const Rcpp::List& engine) {
  const Engine resources = as_engine(engine);
  const Rcpp::NumericVector probs = request["probs"];
  const SummaryRequest wanted{view(probs), field<int>(request, "type"),
                              request.containsElementNamed("mad"),
                              optional_field<double>(request, "coef")};
  const Groups all = as_groups(columns, groups, resources);
  std::vector<Summary> summaries(all.size());
  all.for_each(resources, kRowsToSummarise,
               [&](std::size_t group, const Rows& rows, const Engine& own) {
                 summaries[group] = summarise(rows, wanted, own);
               });
  return wrap_summaries(summaries, wanted.probs.size());
}

// The median is the one row of `quantiles`.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_summarise_directions(const Rcpp::List& columns, SEXP groups,
                                    double period, const Rcpp::List& engine) {
  const Engine resources = as_engine(engine);
  const Groups all = as_groups(columns, groups, resources);
  std::vector<Directions> found(all.size());
  all.for_each(resources, kRowsToSummarise,
               [&](std::size_t group, const Rows& rows, const Engine& own) {
                 found[group] = summarise_directions(rows, period, own);
               });
  using Rcpp::Named;
  return Rcpp::List::create(
      Named("n") = column_of(found, &Directions::n),
      Named("n_missing") = column_of(found, &Directions::missing),
      Named("infinite") = column_of(found, &Directions::infinite),
      Named("mean") = column_of(found, &Directions::mean),
      Named("quantiles") = column_of(found, &Directions::median),
      Named("resultant") = column_of(found, &Directions::resultant),
      Named("variance") = column_of(found, &Directions::variance),
      Named("period") = std::vector<double>(found.size(), period));
}
