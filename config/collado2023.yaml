# Enters the SYM-H forecasts of Collado-Villaverde, Muñoz and Cid (2023), doi:10.1029/2023SW003485.
# docs/extending.md says where the authors publish them, and how to make the file below. Then:
#     ./run --cores 8 --configfile config/collado2023.yaml -- symh

studies:
  symh:
    entries: { collado2023: data/collado2023_symh.csv.gz }
