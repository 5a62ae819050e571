"""Generated/Formulas.v: the shipped rules and constants, as Coq definitions."""

import inspect
import math

from truestep.method import first_steps, inequalities
from truestep.method.algorithms import PAPER_RULES
from truestep.method.conditions import Trial
from truestep.method.records import Outcome
from truestep.method.rule_names import RULES
from truestep.theory import constants
from verify.coq.syntax import HEADER, expression, outcome_name, rule_name
from verify.symbolic import TRIAL, symbolic_rule, variable

RULE_CLASSES = [RULES[name] for name in PAPER_RULES.values()]
FIELDS = " ".join(Trial._fields)

PREAMBLE = f"""{HEADER}
From Coq Require Import Reals List.
Import ListNotations.
Open Scope R_scope.

Inductive outcome := {" | ".join(map(outcome_name, Outcome))}.

Inductive trial := Trial ({FIELDS} : R).

(* A margin is at least zero exactly when its test holds. *)
Record rule := {{
  decrease : trial -> R;
  progress : option (trial -> R);
  conditions : trial -> list R;
  needs_slope : bool
}}."""


def shipped_functions():
    in_constants = [
        function
        for function in vars(constants).values()
        if inspect.isfunction(function) and function.__module__ == constants.__name__
    ]
    in_method = [inequalities.weight, inequalities.weighted_length, first_steps.lipschitz_step]
    return in_method + in_constants


def function_definition(function):
    names = list(inspect.signature(function).parameters)
    body = expression(function(*map(variable, names)))
    return f"Definition {function.__name__} ({' '.join(names)} : R) : R :=\n  {body}."


def rule_definition(rule_class):
    rule = symbolic_rule(rule_class)
    # `try_step` leaves NaN for a slope that the rule does not ask for, and a term refuses NaN.
    # So a rule that reads the slope without asking cannot be generated.
    no_slope = TRIAL._replace(slope1=math.nan)
    decrease = rule.decrease(TRIAL if rule.decrease_needs_slope else no_slope)
    progress = rule.progress(TRIAL if rule.needs_slope else no_slope)
    margins = ";\n     ".join(expression(test.margin) for test in rule.conditions(TRIAL))

    def of_trial(body):
        return f"(fun '(Trial {FIELDS}) =>\n    {body})"

    optional = "None" if progress is None else f"Some {of_trial(expression(progress.margin))}"
    return f"""Definition {rule_name(rule_class)} ({" ".join(rule.constants)} : R) : rule := {{|
  decrease := {of_trial(expression(decrease.margin))};
  progress := {optional};
  conditions := {of_trial(f"[{margins}]")};
  needs_slope := {str(rule.needs_slope).lower()}
|}}."""


def formulas():
    rules = map(rule_definition, RULE_CLASSES)
    functions = map(function_definition, shipped_functions())
    return "\n\n".join([PREAMBLE, *rules, *functions]) + "\n"
