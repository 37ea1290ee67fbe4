# Writes the SPSS, Stata and SAS files of test/fixtures/formats with haven and foreign. The data are made up.
# Run from that folder, in a UTF-8 locale.
library(haven)

plain <- data.frame(
  id = 1:5,
  weight = c(71.3, NA, -0.001234, 1e10, 0),
  visit = as.Date(c("2026-01-05", "1959-12-31", NA, "2000-02-29", "1970-01-01")),
  taken = as.POSIXct(c("2026-01-05 08:30:15", NA, "1999-12-31 23:59:59", "2026-03-01 12:00:00", "1960-01-01 00:00:01"), tz = "UTC"),
  code = c("007", "12", "", "12", "3"),
  rna = c("<50", "1200", "", ">750000", "80")
)
attr(plain$weight, "label") <- "Body weight"
essay <- function(times) c(paste(rep("Zürich 0123456789.", times), collapse = " "), "short", "", "short", "end")
arm <- labelled(c(2, 1, 2, NA, 1), c(Placebo = 1, Active = 2, Unused = 3))
pain <- labelled(c(0, 3, 5, 7, 10), c(None = 0, Worst = 10))

spss <- cbind(plain, essay = essay(40))
spss$arm <- arm
spss$pain <- pain
spss$a_rather_long_variable_name <- labelled_spss(c(1, 97, 99, -1, 2.5), na_values = -1, na_range = c(97, 99))
spss$sex <- labelled_spss(c("m", "f", "x", "f", "m"), c(Male = "m", Female = "f"), na_values = "x")
spss$ward <- labelled(c("north-wing", "south-wing", "north-wing", "north-wing", "south-wing"), c(North = "north-wing", South = "south-wing"))
write_sav(spss, "byte-codes.sav", compress = "byte")
write_sav(spss, "uncompressed.sav", compress = "none")
write_sav(spss, "zlib.zsav", compress = "zsav")

stata <- plain
stata$arm <- arm
stata$pain <- pain
stata$weight[2] <- tagged_na("a")
for (version in c(8, 10, 12)) write_dta(stata, sprintf("stata-%d.dta", version), version = version)
stata$essay <- essay(150)
for (version in 13:15) write_dta(stata, sprintf("stata-%d.dta", version), version = version)

old <- data.frame(id = 1:3, weight = c(71.3, NA, 0), arm = factor(c("Placebo", "Active", NA), c("Placebo", "Active")))
old$site <- iconv(c("Zürich", "Genève", "Oslo"), "UTF-8", "latin1")
for (version in 6:7) foreign::write.dta(old, sprintf("stata-%d.dta", version), version = version)

write_xpt(plain, "sas-5.xpt", version = 5, name = "TRIAL")
plain$a_rather_long_variable_name <- structure(1:5 / 3, label = "A label that is longer than the forty characters of version 5")
write_xpt(plain, "sas-8.xpt", version = 8, name = "TRIAL")
