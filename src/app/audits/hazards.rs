//! Valid WGSL that works on Mesa, and that another compiler refuses or leaves undefined.

use naga::valid::FunctionInfo;
use naga::{Block, Expression, Function, Handle, Literal, MathFunction as Math, Statement, TypeInner};

use super::translate::Parsed;

/// Each hazard, with the function that it is in.
pub fn find(Parsed { module, info }: &Parsed) -> Vec<String> {
    let helpers = module.functions.iter().map(|(handle, function)| (function, &info[handle]));
    let entries = module.entry_points.iter().enumerate().map(|(k, entry)| (&entry.function, info.get_entry_point(k)));
    let in_function = |(function, info): (&Function, _)| {
        let search = Search { module, function, info };
        let undefined = function.expressions.iter().filter_map(|(_, expression)| search.undefined(expression));
        let refused =
            search.stores_by_index(&function.body).then_some("FXC cannot store to a component chosen at run time");
        let name = function.name.clone().unwrap_or_default();
        undefined.chain(refused).map(|hazard| format!("{name}: {hazard}")).collect::<Vec<_>>()
    };
    helpers.chain(entries).flat_map(in_function).collect()
}

pub fn counts_workgroups(parsed: &Parsed, entry: &str) -> bool {
    let entries = parsed.module.entry_points.iter().filter(|point| point.name == entry);
    let mut arguments = entries.flat_map(|point| &point.function.arguments);
    arguments.any(|argument| argument.binding == Some(naga::Binding::BuiltIn(naga::BuiltIn::NumWorkGroups)))
}

struct Search<'a> {
    module: &'a naga::Module,
    function: &'a Function,
    info: &'a FunctionInfo,
}

impl Search<'_> {
    fn undefined(&self, expression: &Expression) -> Option<&'static str> {
        let &Expression::Math { fun, arg, arg1, .. } = expression else { return None };
        let is_never_negative = matches!(
            self.function.expressions[arg],
            Expression::Math { fun: Math::Saturate | Math::Abs | Math::Length, .. }
        );
        let edges_rise =
            self.literal(arg).zip(arg1.and_then(|end| self.literal(end))).is_some_and(|(low, high)| low < high);
        match fun {
            Math::SmoothStep if !edges_rise => Some("smoothstep needs constant edges that rise; use ease"),
            Math::Pow if !is_never_negative => Some("pow needs a base that cannot be negative; use saturate or abs"),
            _ => None,
        }
    }

    fn literal(&self, expression: Handle<Expression>) -> Option<f32> {
        if let Expression::Literal(Literal::F32(number)) = self.function.expressions[expression] {
            Some(number)
        } else {
            None
        }
    }

    fn stores_by_index(&self, block: &Block) -> bool {
        block.iter().any(|statement| match statement {
            Statement::Store { pointer, .. } => self.picks_component(*pointer),
            Statement::Block(inner) => self.stores_by_index(inner),
            Statement::If { accept: a, reject: b, .. } | Statement::Loop { body: a, continuing: b, .. } => {
                self.stores_by_index(a) || self.stores_by_index(b)
            }
            Statement::Switch { cases, .. } => cases.iter().any(|case| self.stores_by_index(&case.body)),
            _ => false,
        })
    }

    fn picks_component(&self, pointer: Handle<Expression>) -> bool {
        let Expression::Access { base, .. } = self.function.expressions[pointer] else { return false };
        let whole = self.info[base].ty.inner_with(&self.module.types).pointer_base_type();
        whole.is_some_and(|whole| {
            matches!(whole.inner_with(&self.module.types), TypeInner::Vector { .. } | TypeInner::Matrix { .. })
        })
    }
}

#[test]
fn each_hazard_is_found() {
    for (body, count) in [
        ("v.x = smoothstep(0.1, 0.2, x) + pow(saturate(x), 2.0);", 0),
        ("v.x = smoothstep(0.2, 0.1, x);", 1),
        ("v.x = smoothstep(x, -x, 0.5);", 1),
        ("v.x = pow(x, 2.0);", 1),
        ("loop { if x > 0.0 { v[u32(x)] = x; } break; }", 1),
    ] {
        let source = format!("fn f(x: f32) {{ var v: vec2f; {body} }}");
        assert_eq!(find(&Parsed::new(&source).unwrap()).len(), count, "{body}");
    }
}
