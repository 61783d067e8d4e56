"""The sources of the methods, in APA style, by how the methods paragraph cites them."""

# What stands between asterisks is italic.
_REFERENCES = {
    "Benjamini and Hochberg 1995": "Benjamini, Y., & Hochberg, Y. (1995). Controlling the false discovery rate: A"
    " practical and powerful approach to multiple testing. *Journal of the Royal Statistical Society: Series B, 57*(1),"
    " 289–300.",
    "Bollen and Stine 1992": "Bollen, K. A., & Stine, R. A. (1992). Bootstrapping goodness-of-fit measures in"
    " structural equation models. *Sociological Methods & Research, 21*(2), 205–229.",
    "Chin and Dibbern 2010": "Chin, W. W., & Dibbern, J. (2010). An introduction to a permutation based procedure for"
    " multi-group PLS analysis: Results of tests of differences on simulated data and a cross cultural analysis of"
    " the sourcing of information system services between Germany and the USA. In V. Esposito Vinzi, W. W. Chin, J."
    " Henseler, & H. Wang (Eds.), *Handbook of partial least squares* (pp. 171–193). Springer.",
    "Dempster, Laird and Rubin 1977": "Dempster, A. P., Laird, N. M., & Rubin, D. B. (1977). Maximum likelihood from"
    " incomplete data via the EM algorithm. *Journal of the Royal Statistical Society: Series B, 39*(1), 1–38.",
    "Dijkstra and Henseler 2015": "Dijkstra, T. K., & Henseler, J. (2015). Consistent partial least squares path"
    " modeling. *MIS Quarterly, 39*(2), 297–316.",
    "Efron 1987": "Efron, B. (1987). Better bootstrap confidence intervals. *Journal of the American Statistical"
    " Association, 82*(397), 171–185.",
    "Hair et al. (2019)": "Hair, J. F., Risher, J. J., Sarstedt, M., & Ringle, C. M. (2019). When to use and how to"
    " report the results of PLS-SEM. *European Business Review, 31*(1), 2–24.",
    "Hayes 2015": "Hayes, A. F. (2015). An index and test of linear moderated mediation. *Multivariate Behavioral"
    " Research, 50*(1), 1–22.",
    "(Henseler 2007": "Henseler, J. (2007). A new and simple approach to multi-group analysis in partial least squares"
    " path modeling. In H. Martens & T. Næs (Eds.), *Causalities explored by indirect observation: Proceedings of the"
    " 5th International Symposium on PLS and Related Methods* (pp. 104–107).",
    "Henseler and Chin 2010": "Henseler, J., & Chin, W. W. (2010). A comparison of approaches for the analysis of"
    " interaction effects between latent variables using partial least squares path modeling. *Structural Equation"
    " Modeling, 17*(1), 82–109.",
    "Henseler, Ringle and Sarstedt 2015": "Henseler, J., Ringle, C. M., & Sarstedt, M. (2015). A new criterion for"
    " assessing discriminant validity in variance-based structural equation modeling. *Journal of the Academy of"
    " Marketing Science, 43*(1), 115–135.",
    "Henseler, Ringle and Sarstedt 2016": "Henseler, J., Ringle, C. M., & Sarstedt, M. (2016). Testing measurement"
    " invariance of composites using partial least squares. *International Marketing Review, 33*(3), 405–431.",
    "Holm 1979": "Holm, S. (1979). A simple sequentially rejective multiple test procedure. *Scandinavian Journal of"
    " Statistics, 6*(2), 65–70.",
    "Johnson and Neyman 1936": "Johnson, P. O., & Neyman, J. (1936). Tests of certain linear hypotheses and their"
    " application to some educational problems. *Statistical Research Memoirs, 1*, 57–93.",
    "Keil et al. 2000": "Keil, M., Tan, B. C. Y., Wei, K.-K., Saarinen, T., Tuunainen, V., & Wassenaar, A. (2000). A"
    " cross-cultural study on escalation of commitment behavior in software projects. *MIS Quarterly, 24*(2), 299–325.",
    "Klesel et al. 2019": "Klesel, M., Schuberth, F., Henseler, J., & Niehaves, B. (2019). A test for multigroup"
    " comparison using partial least squares path modeling. *Internet Research, 29*(3), 464–477.",
    "Lohmöller 1989": "Lohmöller, J.-B. (1989). *Latent variable path modeling with partial least squares*. Physica.",
    "Roemer, Schuberth and Henseler 2021": "Roemer, E., Schuberth, F., & Henseler, J. (2021). HTMT2: An improved"
    " criterion for assessing discriminant validity in structural equation modeling. *Industrial Management & Data"
    " Systems, 121*(12), 2637–2650.",
    "Sarstedt et al. 2019": "Sarstedt, M., Hair, J. F., Cheah, J.-H., Becker, J.-M., & Ringle, C. M. (2019). How to"
    " specify, estimate, and validate higher-order constructs in PLS-SEM. *Australasian Marketing Journal, 27*(3),"
    " 197–211.",
    "Sarstedt, Henseler and Ringle 2011": "Sarstedt, M., Henseler, J., & Ringle, C. M. (2011). Multigroup analysis in"
    " partial least squares (PLS) path modeling: Alternative methods and empirical results. *Advances in International"
    " Marketing, 22*, 195–218.",
    "Schuirmann 1987": "Schuirmann, D. J. (1987). A comparison of the two one-sided tests procedure and the power"
    " approach for assessing the equivalence of average bioavailability. *Journal of Pharmacokinetics and"
    " Biopharmaceutics, 15*(6), 657–680.",
    "Shi 1992": "Shi, S. G. (1992). Accurate and efficient double-bootstrap confidence limit method. *Computational"
    " Statistics & Data Analysis, 13*(1), 21–32.",
    "Shmueli et al. 2016": "Shmueli, G., Ray, S., Velasquez Estrada, J. M., & Chatla, S. B. (2016). The elephant in the"
    " room: Predictive performance of PLS models. *Journal of Business Research, 69*(10), 4552–4564.",
    "Streukens and Leroi-Werelds 2016": "Streukens, S., & Leroi-Werelds, S. (2016). Bootstrapping and PLS-SEM: A"
    " step-by-step guide to get more out of your bootstrap results. *European Management Journal, 34*(6), 618–632.",
    "Westfall and Young 1993": "Westfall, P. H., & Young, S. S. (1993). *Resampling-based multiple testing: Examples"
    " and methods for p-value adjustment*. Wiley.",
}


def references_of(paragraph: str) -> list[str]:
    return [reference for citation, reference in _REFERENCES.items() if citation in paragraph]
