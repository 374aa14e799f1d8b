import js from "@eslint/js";
import globals from "globals";

export default [
  js.configs.recommended,
  { files: ["*.js"], languageOptions: { sourceType: "script", globals: globals.browser } },
  { files: ["page/*.js"], languageOptions: { globals: globals.browser } },
  // A browser test also has functions that run in the page.
  { files: ["browser/*.mjs"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
];
