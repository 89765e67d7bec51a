import javascript from "@eslint/js";
import { defineConfig } from "eslint/config";
import typescript from "typescript-eslint";

export default defineConfig({
  files: ["src/**/*.{ts,tsx}"],
  extends: [javascript.configs.recommended, typescript.configs.recommendedTypeChecked],
  languageOptions: { parserOptions: { projectService: true } },
  rules: {
    "@typescript-eslint/switch-exhaustiveness-check": "error",
    // A user's text must never become markup, and nothing personal may stay in the browser.
    "no-restricted-syntax": [
      "error",
      "JSXAttribute[name.name='dangerouslySetInnerHTML']",
      "Identifier[name=/^(innerHTML|outerHTML|insertAdjacentHTML)$/]",
      "Identifier[name=/^(localStorage|sessionStorage|indexedDB|cookie|caches)$/]",
    ],
  },
});
