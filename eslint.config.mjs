import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";

const page = "src/NetDaemon.Server/Web/Page";
const markup = ["innerHTML", "outerHTML", "insertAdjacentHTML", "setHTMLUnsafe"];

export default defineConfig(
  { ignores: ["**/dist/", "**/generated/", "**/bin/", "**/obj/"] },
  js.configs.recommended,
  { ignores: [`${page}/**`], languageOptions: { globals: globals.nodeBuiltin } },
  { files: [`${page}/{ui,panels}/*.js`, "tests/web/**"], languageOptions: { globals: globals.browser } },
  { files: [`${page}/{worker,report,model,layout,paint,shared}/*.js`], languageOptions: { globals: globals.worker } },
  {
    files: [`${page}/**/*.js`],
    rules: {
      eqeqeq: "error",
      "prefer-const": ["error", { destructuring: "all" }],
      "no-restricted-properties": ["error", ...markup.map((property) => ({ property, message: "Ids must stay text." }))],
    },
  },
  {
    files: ["**/*.ts"],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
  },
);
