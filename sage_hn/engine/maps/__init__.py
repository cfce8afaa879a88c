"""Maps between curves: functions under substitution, images of places, plane models, isomorphisms and quotients."""
