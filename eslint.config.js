import js from "@eslint/js";
import globals from "globals";

export default [
  js.configs.recommended,
  {
    languageOptions: { ecmaVersion: 2022, globals: globals.browser },
    rules: {
      eqeqeq: "error",
      "no-eval": "error",
      "no-new-func": "error",
      "no-restricted-globals": ["error", "fetch", "XMLHttpRequest", "WebSocket", "EventSource"],
      "no-shadow": "error",
      "no-var": "error",
      "prefer-const": "error",
    },
  },
  // The app's one door to its server.
  { files: ["templates/app/static/common.js"], rules: { "no-restricted-globals": "off" } },
];
