# The probability of a storm days ahead, over all hours. docs/our-models.md describes it.

studies:
  dst_outlook:
    title: Hindcast from the CME catalogue, scored in quiet times too
    caveat: "A hindcast: the CME catalogue appears months after the event."
    series: omni_cme_2h
    leads_minutes: [720, 1560, 3000, 4440] # 12, 26, 50 and 74 h
    margin_days: 30
    split: # every seventh year, so that each block spans the solar cycle
      kind: years
      blocks:
        - [1998, 2005, 2012]
        - [1999, 2006, 2013]
        - [2000, 2007, 2014]
        - [2001, 2008, 2015]
        - [2002, 2009, 2016]
        - [2003, 2010, 2017]
        - [2004, 2011, 2018]
      validation: [2, 3, 4, 5, 6, 7, 1] # these models train on their validation block too
    models: [climatology, dst_now, cme_catalogue, ringcast_outlook]
    companions: [dst_day_ahead] # for the paper's 51 storms
    sections:
      - name: outlook
        periods: # blocks 2, 4 and 6, which played no part in the design of ringcast_outlook
          - [1999-01-01, 1999-12-31]
          - [2001-01-01, 2001-12-31]
          - [2003-01-01, 2003-12-31]
          - [2006-01-01, 2006-12-31]
          - [2008-01-01, 2008-12-31]
          - [2010-01-01, 2010-12-31]
          - [2013-01-01, 2013-12-31]
          - [2015-01-01, 2015-12-31]
          - [2017-01-01, 2017-12-31]

models:
  ringcast_outlook: { method: ringcast_outlook, minutes: 5 }
