import js from "@eslint/js";

export default [
  js.configs.recommended,
  {
    languageOptions: { ecmaVersion: 2022, sourceType: "script", globals: { document: "readonly" } },
    rules: { eqeqeq: "error", "no-eval": "error", "no-shadow": "error", "prefer-const": "error" },
  },
];
