# yaml-language-server: $schema=./ewars.schema.json
# Values fixed by hand: those of Annexes I and II in V. Vella, "Setting warning values for communicable diseases in
# Bosnia & Herzegovina" (2013). They come from the reports of 2008-11, so do not use them on today's counts unchecked.
#
# This file builds as it is, with every region shown as not having reported. Counts can then come from the bot, or from
# a file with the columns disease, district, year, week and cases:
# sources:
#   - file: counts.csv
title: Warning values of Bosnia and Herzegovina, 2013
calendar: iso
preset: bih                  # the report's three groups

districts:
  sarajevo: {name: Sarajevo, parent: Federation of BiH}
  tuzla: {name: Tuzla, parent: Federation of BiH}
  neretva: {name: Herzegovina-Neretva, parent: Federation of BiH}
  una-sana: {name: Una-Sana, parent: Federation of BiH}
  west-herzegovina: {name: West Herzegovina, parent: Federation of BiH}
  posavina: {name: Posavina, parent: Federation of BiH}
  banja-luka: {name: Banja Luka, parent: Republika Srpska and Brčko}
  east-sarajevo: {name: East Sarajevo, parent: Republika Srpska and Brčko}
  doboj: {name: Doboj, parent: Republika Srpska and Brčko}
  foca: {name: Foča, parent: Republika Srpska and Brčko}
  trebinje: {name: Trebinje, parent: Republika Srpska and Brčko}
  zvornik: {name: Zvornik, parent: Republika Srpska and Brčko}
  brcko: {name: Brčko District, parent: Republika Srpska and Brčko}

# A value is a number of cases a week, or says why there is none: `rejected` prints as NA*, and `too-few` as **.
# Where the report has no 95th percentile, it is `too-few` here.
diseases:
  # Table 1 of each annex.
  salmonella:
    by_district:
      sarajevo: {warning_value: 8, epidemic_value: 10}
      tuzla: {warning_value: rejected, epidemic_value: 3}
      neretva: {warning_value: 2, epidemic_value: 3}
      una-sana: {warning_value: rejected, epidemic_value: 2}
      west-herzegovina: {warning_value: 1, epidemic_value: 2}
      posavina: {warning_value: too-few, epidemic_value: too-few}
      banja-luka: {warning_value: rejected, epidemic_value: 5}
      east-sarajevo: {warning_value: rejected, epidemic_value: 3}
      doboj: {warning_value: rejected, epidemic_value: 2}
      foca: {warning_value: rejected, epidemic_value: 5}
      trebinje: {warning_value: too-few, epidemic_value: too-few}
      zvornik: {warning_value: too-few, epidemic_value: too-few}
      brcko: {warning_value: rejected, epidemic_value: too-few}
  other_gastrointestinal:
    name: Other gastrointestinal infections
    by_district:
      sarajevo: {warning_value: rejected, epidemic_value: 55}
      tuzla: {warning_value: rejected, epidemic_value: 21}
      neretva: {warning_value: 11, epidemic_value: 14}
      una-sana: {warning_value: rejected, epidemic_value: 22}
      west-herzegovina: {warning_value: 2, epidemic_value: 3}
      posavina: {warning_value: too-few, epidemic_value: too-few}
      banja-luka: {warning_value: rejected, epidemic_value: 59}
      east-sarajevo: {warning_value: 8, epidemic_value: 10}
      doboj: {warning_value: rejected, epidemic_value: 13}
      foca: {warning_value: 5, epidemic_value: 7}
      trebinje: {warning_value: 7, epidemic_value: 11}
      zvornik: {warning_value: 25, epidemic_value: 29}
      brcko: {warning_value: rejected, epidemic_value: 3}
  mumps:
    by_district:
      sarajevo: {warning_value: 26, epidemic_value: 46}
      tuzla: {warning_value: 3, epidemic_value: 6}
      neretva: {warning_value: 4, epidemic_value: 13}
      una-sana: {warning_value: 1, epidemic_value: 2}
      west-herzegovina: {warning_value: rejected, epidemic_value: too-few}
      posavina: {warning_value: rejected, epidemic_value: too-few}
      banja-luka: {warning_value: 1, epidemic_value: 2}
      east-sarajevo: {warning_value: 1, epidemic_value: 2}
      doboj: {warning_value: 1, epidemic_value: 2}
      foca: {warning_value: 1, epidemic_value: 2}
      trebinje: {warning_value: 1, epidemic_value: 2}
      zvornik: {warning_value: 1, epidemic_value: 2}
      brcko: {warning_value: 6, epidemic_value: 14}
  brucellosis:
    by_district:
      sarajevo: {warning_value: rejected, epidemic_value: 3}
      tuzla: {warning_value: rejected, epidemic_value: 4}
      neretva: {warning_value: 2, epidemic_value: 3}
      una-sana: {warning_value: rejected, epidemic_value: 6}
      west-herzegovina: {warning_value: too-few, epidemic_value: too-few}
      posavina: {warning_value: too-few, epidemic_value: too-few}
      banja-luka: {warning_value: rejected, epidemic_value: 4}
      east-sarajevo: {warning_value: too-few, epidemic_value: 1}
      doboj: {warning_value: rejected, epidemic_value: 2}
      foca: {warning_value: too-few, epidemic_value: 2}
      trebinje: {warning_value: too-few, epidemic_value: 1}
      zvornik: {warning_value: rejected, epidemic_value: 3}
      brcko: {warning_value: too-few, epidemic_value: 2}

  # Table 2 of each annex: only the 95th percentile, as a late warning. West Herzegovina is not in that table.
  scarlet_fever:
    warning_value: rejected
    by_district:
      sarajevo: {epidemic_value: 6}
      tuzla: {epidemic_value: 3}
      neretva: {epidemic_value: 2}
      una-sana: {epidemic_value: 4}
      posavina: {epidemic_value: too-few}
      banja-luka: {epidemic_value: 4}
      east-sarajevo: {epidemic_value: 2}
      doboj: {epidemic_value: 2}
      foca: {epidemic_value: 3}
      trebinje: {epidemic_value: 1}
      zvornik: {epidemic_value: 2}
      brcko: {epidemic_value: 2}
  std:
    name: Sexually transmitted diseases
    warning_value: rejected
    by_district:
      sarajevo: {epidemic_value: 3}
      tuzla: {epidemic_value: 3}
      neretva: {epidemic_value: 2}
      una-sana: {epidemic_value: 2}
      posavina: {epidemic_value: 2}
      banja-luka: {epidemic_value: 7}
      east-sarajevo: {epidemic_value: 1}
      doboj: {epidemic_value: 2}
      foca: {epidemic_value: 3}
      trebinje: {epidemic_value: 6}
      zvornik: {epidemic_value: 1}
      brcko: {epidemic_value: 5}
  helminthiasis:
    warning_value: rejected
    by_district:
      sarajevo: {epidemic_value: 4}
      tuzla: {epidemic_value: 7}
      neretva: {epidemic_value: 3}
      una-sana: {epidemic_value: 2}
      posavina: {epidemic_value: too-few}
      banja-luka: {epidemic_value: 4}
      east-sarajevo: {epidemic_value: 5}
      doboj: {epidemic_value: 9}
      foca: {epidemic_value: 11}
      trebinje: {epidemic_value: 1}
      zvornik: {epidemic_value: 2}
      brcko: {epidemic_value: 3}
  scabies:
    warning_value: rejected
    by_district:
      sarajevo: {epidemic_value: 7}
      tuzla: {epidemic_value: 7}
      neretva: {epidemic_value: 9}
      una-sana: {epidemic_value: 3}
      posavina: {epidemic_value: 1}
      banja-luka: {epidemic_value: 5}
      east-sarajevo: {epidemic_value: 3}
      doboj: {epidemic_value: 2}
      foca: {epidemic_value: 2}
      trebinje: {epidemic_value: 2}
      zvornik: {epidemic_value: 2}
      brcko: {epidemic_value: 2}
