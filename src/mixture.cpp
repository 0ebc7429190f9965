#include "core/mixture/em.h"
#include "glue.h"

using namespace sandpile;
using namespace sandpile::glue;

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_run_em(const Rcpp::List& table, const Rcpp::List& start,
                      const Rcpp::List& settings, const Rcpp::List& engine) {
  using Rcpp::Named;
  const Table rows = as_table(table);
  const Mixture first{field<std::vector<double>>(start, "proportions"),
                      field<std::vector<double>>(start, "means"),
                      field<std::vector<double>>(start, "covariances")};
  const std::size_t numbers = first.proportions.size() * rows.columns;
  if (numbers == 0 || first.means.size() != numbers ||
      first.covariances.size() != numbers * rows.columns)
    Rcpp::stop("the start does not match the data");
  const EmResult found =
      run_em(rows, first,
             {as_enum<Form>(field<std::string>(settings, "form"),
                            {"full", "diagonal", "spherical", "tied"}),
              field<double>(settings, "least_variance"),
              field<double>(settings, "tolerance"),
              field<std::size_t>(settings, "most_rounds"),
              field<double>(settings, "to_beat")},
             as_engine(engine));
  return Rcpp::List::create(Named("proportions") = found.mixture.proportions,
                            Named("means") = found.mixture.means,
                            Named("covariances") = found.mixture.covariances,
                            Named("score") = found.mean_log_density,

                            Named("converged") = found.converged,
                            Named("floored") = found.floored);
}
