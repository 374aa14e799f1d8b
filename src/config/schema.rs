//! The JSON Schema of a config. It has the standard spellings, though the reader takes others too.

use serde_json::{Map, json};

use super::presets::PRESETS;
use crate::model::{
    Fallback, Key, OWN_KEYS_OF_A_PROBLEM, Shape, choice_names, keys, method_catalogue,
};

pub fn schema() -> serde_json::Value {
    let mut root = section(keys::root::KEYS);
    root["$schema"] = "http://json-schema.org/draft-07/schema#".into();
    root["title"] = "Basin Atlas config".into();
    root["anyOf"] = json!([{"required": [keys::root::PROBLEM.name]}, {"required": [keys::root::PROBLEMS.name]}]);
    root
}

fn section(keys: &[Key]) -> serde_json::Value {
    let property = |key: &Key| {
        let mut schema = of_shape(key.shape);
        schema["description"] = match key.fallback {
            Fallback::Is(default) | Fallback::Depends(default) => {
                format!("{}. Default: {default}", key.help)
            }
            Fallback::Required | Fallback::Nothing => key.help.to_owned(),
        }
        .into();
        (key.name.to_owned(), schema)
    };
    let properties = Map::from_iter(keys.iter().map(property));
    json!({"type": ["object", "null"], "properties": properties, "additionalProperties": false})
}

fn of_shape(shape: Shape) -> serde_json::Value {
    let any_of = |shapes: &[Shape]| {
        let schemas: Vec<_> = shapes.iter().copied().map(of_shape).collect();
        json!({"anyOf": schemas})
    };
    match shape {
        Shape::Number | Shape::Formula | Shape::Text => json!({"type": ["number", "string"]}),
        Shape::Swept => any_of(&[
            Shape::Number,
            Shape::List(&Shape::Number),
            Shape::Section(keys::range::KEYS),
        ]),
        Shape::Boolean => json!({"type": "boolean"}),
        Shape::Range => {
            json!({"type": "array", "items": of_shape(Shape::Number), "minItems": 2, "maxItems": 2})
        }
        Shape::Choice(names) => json!({"enum": names()}),
        Shape::List(item) => json!({"type": "array", "items": of_shape(*item)}),
        Shape::OneOrMore(item) => any_of(&[*item, Shape::List(item)]),
        Shape::Either(shapes) => any_of(shapes),
        Shape::Named(value) => {
            json!({"type": ["object", "null"], "additionalProperties": of_shape(*value)})
        }
        Shape::Section(keys) => section(keys),
        Shape::Preset => json!({"enum": choice_names(&PRESETS)}),
        Shape::NamedProblem => section(&[keys::problem::KEYS, OWN_KEYS_OF_A_PROBLEM].concat()),
        Shape::Method => method(),
    }
}

fn method() -> serde_json::Value {
    let catalogue = method_catalogue();
    let names = json!({"enum": catalogue.iter().map(|method| method.name).collect::<Vec<_>>()});
    let mut entry = section(&[keys::method::KEYS, keys::option::KEYS].concat());
    entry["required"] = json!([keys::method::NAME.name]);
    entry["properties"][keys::method::NAME.name]["anyOf"] = json!([names, of_shape(Shape::Text)]);
    for option in catalogue.iter().flat_map(|method| &method.options) {
        let owners: Vec<_> = catalogue
            .iter()
            .filter(|method| method.options.contains(option))
            .map(|method| method.name)
            .collect();
        // Any option may be swept, and a formula's parameter may stand beside its name.
        let key = keys::option::KEYS.iter().find(|key| key.name == *option);
        let mut schema = match key.map(|key| key.shape) {
            Some(own @ (Shape::Choice(_) | Shape::Boolean)) => {
                json!({"anyOf": [of_shape(Shape::Swept), of_shape(own)]})
            }
            _ => of_shape(Shape::Swept),
        };
        let help = key.map_or(String::new(), |key| format!("{}. ", key.help));
        schema["description"] = format!("{help}An option of {}", owners.join(", ")).into();
        entry["properties"][option] = schema;
    }
    json!({"anyOf": [names, entry]})
}
