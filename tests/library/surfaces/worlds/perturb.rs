//! Rewrites naga's IR so that arithmetic rounds differently wherever it stands, as fast maths may make it.
//!
//! Each product, quotient, length and blend becomes a call. If its result cannot be exact, that flips some low bits. Which
//! ones depends on the pipeline, on the chain of calls that leads there, on the expression and on the vector's lane. Sums
//! are left alone, but those of products differ through their terms.

use std::collections::HashMap;

use naga::valid::{Capabilities, FunctionInfo, ValidationFlags, Validator};
use naga::{
    BinaryOperator as Operator, Block, Expression, Function, Handle, Literal, MathFunction as Math, ScalarKind, Span,
    Statement, TypeInner,
};

/// Each is named for its operands' sizes, and takes the expression's own number last.
fn helpers(seed: u32) -> String {
    let mut text = format!(
        "var<private> salt = {seed}u; fn enter(site: u32) {{ salt += site; }} fn leave(site: u32) {{ salt -= site; }}\n"
    );
    let float = |n| if n == 1 { "f32".to_owned() } else { format!("vec{n}f") };
    for n in 1..=4usize {
        let (f, u, b) = if n == 1 {
            (float(1), "u32".into(), "bool".into())
        } else {
            (float(n), format!("vec{n}u"), format!("vec{n}<bool>"))
        };
        let lanes = ["1u", "3u", "5u", "7u"][..n].join(", ");
        text += &format!(
            "fn has{n}(x: {f}, bits: u32) -> {b} {{ return (bitcast<{u}>(x) & {u}(bits)) != {u}(0u); }}
            fn flip{n}(x: {f}, is_inexact: {b}, site: u32) -> {f} {{
                let noise = ((salt + site) * 0x9e3779b9u * {u}({lanes})) >> {u}(24u);
                return select(x, bitcast<{f}>(bitcast<{u}>(x) ^ noise), is_inexact & has{n}(x, 0x7fffffu));
            }}
            fn mul_{n}_{n}(a: {f}, b: {f}, site: u32) -> {f} {{
                return flip{n}(a * b, has{n}(a, 0x7fffffu) & has{n}(b, 0x7fffffu) & (has{n}(a, 0xfffu) | has{n}(b, 0xfffu)), site);
            }}
            fn div_{n}_{n}(a: {f}, b: {f}, site: u32) -> {f} {{ return flip{n}(a / b, has{n}(b, 0x7fffffu) & has{n}(a / b, 0xffu), site); }}
            fn mix_{n}_{n}_{n}(a: {f}, b: {f}, t: {f}, site: u32) -> {f} {{ return flip{n}(mix(a, b, t), (t != {f}(0.0)) & (t != {f}(1.0)) & (a != b), site); }}
            fn length_{n}(a: {f}, site: u32) -> f32 {{ return flip1(length(a), has1(length(a), 0xffu), site); }}
            fn distance_{n}_{n}(a: {f}, b: {f}, site: u32) -> f32 {{ return length_{n}(a - b, site); }}\n"
        );
        if n == 1 {
            continue;
        }
        text += &format!(
            "fn mul_{n}_1(a: {f}, b: f32, site: u32) -> {f} {{ return mul_{n}_{n}(a, {f}(b), site); }}
            fn mul_1_{n}(a: f32, b: {f}, site: u32) -> {f} {{ return mul_{n}_{n}({f}(a), b, site); }}
            fn mix_{n}_{n}_1(a: {f}, b: {f}, t: f32, site: u32) -> {f} {{ return mix_{n}_{n}_{n}(a, b, {f}(t), site); }}
            fn dot_{n}_{n}(a: {f}, b: {f}, site: u32) -> f32 {{ return dot(mul_{n}_{n}(a, b, site), {f}(1.0)); }}\n"
        );
        for columns in 2..=4 {
            let terms: Vec<_> = (0..columns).map(|k| format!("mul_{n}_1(a[{k}], b[{k}], site + {k}u)")).collect();
            text += &format!(
                "fn mul_{columns}x{n}_{columns}(a: mat{columns}x{n}f, b: vec{columns}f, site: u32) -> {f} {{ return {}; }}\n",
                terms.join(" + ")
            );
            let dots: Vec<_> = (0..columns).map(|k| format!("dot_{n}_{n}(a, b[{k}], site + {k}u)")).collect();
            text += &format!(
                "fn mul_{n}_{columns}x{n}(a: {f}, b: mat{columns}x{n}f, site: u32) -> vec{columns}f {{ return vec{columns}f({}); }}\n",
                dots.join(", ")
            );
        }
    }
    text
}

struct Rewrite<'a> {
    types: &'a naga::UniqueArena<naga::Type>,
    helpers: &'a HashMap<String, Handle<Function>>,
    info: &'a FunctionInfo,
    expressions: &'a mut naga::Arena<Expression>,
    random: &'a mut fastrand::Rng,
}

impl Rewrite<'_> {
    fn site(&mut self) -> Handle<Expression> {
        self.expressions.append(Expression::Literal(Literal::U32(self.random.u32(..))), Span::UNDEFINED)
    }

    /// The helper that stands in for an expression, and its operands.
    fn helper(&self, expression: Handle<Expression>) -> Option<(Handle<Function>, Vec<Handle<Expression>>)> {
        let (name, operands) = match self.expressions[expression] {
            Expression::Binary { op: Operator::Multiply, left, right } => ("mul".to_owned(), vec![left, right]),
            Expression::Binary { op: Operator::Divide, left, right } => ("div".to_owned(), vec![left, right]),
            Expression::Math {
                fun: fun @ (Math::Dot | Math::Mix | Math::Length | Math::Distance),
                arg,
                arg1,
                arg2,
                ..
            } => (format!("{fun:?}").to_lowercase(), [Some(arg), arg1, arg2].into_iter().flatten().collect()),
            _ => return None,
        };
        let size = |&operand: &Handle<Expression>| match *self.info[operand].ty.inner_with(self.types) {
            TypeInner::Scalar(scalar) if scalar.kind == ScalarKind::Float => Some("_1".to_owned()),
            TypeInner::Vector { size, scalar } if scalar.kind == ScalarKind::Float => Some(format!("_{}", size as u8)),
            TypeInner::Matrix { columns, rows, .. } => Some(format!("_{}x{}", columns as u8, rows as u8)),
            _ => None,
        };
        Some((*self.helpers.get(&(name + &operands.iter().map(size).collect::<Option<String>>()?))?, operands))
    }

    fn block(&mut self, block: &mut Block) {
        let mut all = Vec::new();
        for (mut statement, _) in std::mem::take(block).span_into_iter() {
            match &mut statement {
                Statement::Emit(range) => {
                    for expression in range.clone() {
                        let Some((function, mut arguments)) = self.helper(expression) else {
                            all.push(Statement::Emit(naga::Range::new_from_bounds(expression, expression)));
                            continue;
                        };
                        arguments.push(self.site());
                        *self.expressions.get_mut(expression) = Expression::CallResult(function);
                        all.push(Statement::Call { function, arguments, result: Some(expression) });
                    }
                    continue;
                }
                Statement::Call { .. } => {
                    let site = self.site();
                    let call = |name: &str| Statement::Call {
                        function: self.helpers[name],
                        arguments: vec![site],
                        result: None,
                    };
                    all.extend([call("enter"), statement, call("leave")]);
                    continue;
                }
                Statement::Block(inner) => self.block(inner),
                Statement::If { accept: a, reject: b, .. } | Statement::Loop { body: a, continuing: b, .. } => {
                    [a, b].into_iter().for_each(|own| self.block(own))
                }
                Statement::Switch { cases, .. } => cases.iter_mut().for_each(|case| self.block(&mut case.body)),
                _ => {}
            }
            all.push(statement);
        }
        *block = Block::from_vec(all);
    }
}

pub fn perturbed(source: &str, seed: u32) -> naga::Module {
    let named = |module: &naga::Module| -> HashMap<_, _> {
        module.functions.iter().map(|(handle, own)| (own.name.clone().unwrap(), handle)).collect()
    };
    let helpers = &named(&naga::front::wgsl::parse_str(&helpers(seed)).unwrap());
    // They come first, so they have the same handles.
    let mut module = naga::front::wgsl::parse_str(&(self::helpers(seed) + source)).unwrap();
    let info = Validator::new(ValidationFlags::all(), Capabilities::default()).validate(&module).unwrap();
    let functions = module.functions.iter_mut().skip(helpers.len()).map(|(handle, function)| (function, &info[handle]));
    let entries =
        module.entry_points.iter_mut().enumerate().map(|(k, entry)| (&mut entry.function, info.get_entry_point(k)));
    let random = &mut fastrand::Rng::with_seed(seed.into());
    for (Function { expressions, body, .. }, info) in functions.chain(entries) {
        Rewrite { types: &module.types, helpers, info, expressions, random }.block(body);
    }
    module
}
