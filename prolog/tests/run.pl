/** <module> The tests of the Prolog modules

```
swipl -g run_tests -t halt prolog/tests/run.pl
```
*/

:- use_module(library(plunit)).

:- ensure_loaded([walking, parts, reading, threads, outlook, liveness]).
