#include "core/mixture/gaussians.h"
#include "core/mixture/search.h"
#include "glue.h"

using namespace sandpile;
using namespace sandpile::glue;

namespace {

Form as_form(const std::string& form) {
  return as_enum<Form>(form, {"full", "diagonal", "spherical", "tied"});
}

// R holds the means as the rows of a matrix.
Mixture as_mixture(const Rcpp::List& fit) {
  const auto proportions = field<std::vector<double>>(fit, "proportions");
  const Table means =
      as_table(Rcpp::List::create(Rcpp::Named("values") = fit["means"]));
  const std::size_t k = proportions.size();
  const std::size_t d = means.columns;
  return {proportions, as_matrix(fit["means"], k, d).transposed().values(),
          as_matrix(fit["covariances"], d * d, k).values()};
}

Rcpp::List wrap_fit(const MixtureFit& fit) {
  using Rcpp::Named;
  const Mixture& mixture = fit.mixture;
  const Matrix means(mixture.means.data(), mixture.columns(), mixture.size());
  return Rcpp::List::create(
      Named("proportions") = mixture.proportions,
      Named("means") = wrap_matrix(means.transposed()),
      Named("covariances") = mixture.covariances,
      Named("log_lik") = fit.log_likelihood, Named("bic") = fit.bic,
      Named("converged") = fit.converged, Named("floored") = fit.floored,
      Named("degenerate") = fit.degenerate);
}

}  // namespace

// [[Rcpp::export]]
Rcpp::List cpp_search_mixtures(const Rcpp::List& table,
                               const Rcpp::List& request,
                               const Rcpp::List& engine) {
  const MixtureSearch search =
      search_mixtures(as_joint_sample(table),
                      {field<std::vector<std::size_t>>(request, "k"),
                       as_form(field<std::string>(request, "form")),
                       field<std::size_t>(request, "starts"),
                       field<double>(request, "least_variance")},
                      random_numbers(), as_engine(engine));
  Rcpp::List fits;
  for (const MixtureFit& fit : search.fits) fits.push_back(wrap_fit(fit));
  return Rcpp::List::create(Rcpp::Named("fits") = fits,
                            Rcpp::Named("chosen") = search.chosen + 1,
                            Rcpp::Named("distinct") = search.distinct_rows);
}

// [[Rcpp::export(rng = false)]]
double cpp_mixture_df(int k, int columns, const std::string& form) {
  return static_cast<double>(free_parameters(k, columns, as_form(form)));
}

// `starts` has a point in each row, and so has the result.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_mixture_modes(const Rcpp::List& fit,
                                      const Rcpp::NumericMatrix& starts,
                                      const Rcpp::List& engine) {
  const Mixture mixture = as_mixture(fit);
  const Matrix all =
      as_matrix(starts, starts.nrow(), mixture.columns()).transposed();
  std::vector<Matrix> points;
  for (std::size_t i = 0; i < all.columns(); ++i)
    points.push_back(all.column(i));
  return wrap_matrix(
      mixture_modes(mixture, points, as_engine(engine)).transposed());
}

// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_mixture_quantiles(const Rcpp::List& fit,
                                          const Rcpp::NumericVector& probs,
                                          const Rcpp::List& engine) {
  const Mixture mixture = as_mixture(fit);
  if (mixture.columns() != 1) Rcpp::stop("the mixture has several columns");
  std::vector<double> scores;
  scores.reserve(probs.size());
  for (const double p : probs) scores.push_back(R::qnorm(p, 0, 1, 1, 0));
  return mixture_quantiles(mixture, view(probs), scores, as_engine(engine));
}
