import { Markup } from './markup.ts';

export const STYLE = new Markup(`
:root { color-scheme: light dark; --ink: #1d2329; --faint: #5b6670; --paper: #fff; --panel: #f4f6f8; --rule: #d5dae0;
  --pass: #12653c; --pass-back: #dff3e7; --fail: #b3261e; --fail-back: #fde4e1; --doubt: #7a5200; --doubt-back: #fdf0cd; }
@media (prefers-color-scheme: dark) {
  :root { --ink: #e3e7eb; --faint: #9ba6b0; --paper: #15191d; --panel: #1f252b; --rule: #38414a;
    --pass: #7fd6a4; --pass-back: #173526; --fail: #ff9d94; --fail-back: #4a1f1b; --doubt: #f0c96a; --doubt-back: #3d3113; }
}
* { box-sizing: border-box; }
body { max-width: 76rem; margin: 0 auto; padding: 1rem; color: var(--ink); background: var(--paper);
  font: 15px/1.45 system-ui, sans-serif; overflow-wrap: anywhere; }
h1 { margin: 0; font-size: 1.7rem; }
h2 { margin: 2.2rem 0 0.6rem; padding-bottom: 0.2rem; border-bottom: 1px solid var(--rule); font-size: 1.25rem; }
h3 { margin: 0; font-size: 1.05rem; }
p, ul { margin: 0.4rem 0; }
ul { padding-left: 1.3rem; }
a { color: inherit; }
summary { cursor: pointer; color: var(--faint); }
header { padding: 1rem 1.2rem; border-left: 6px solid; border-radius: 6px; }
header p, header ul { color: var(--ink); }
.pass { color: var(--pass); background: var(--pass-back); }
.fail { color: var(--fail); background: var(--fail-back); }
.known, .inconclusive { color: var(--doubt); background: var(--doubt-back); }
.skip { color: var(--faint); background: var(--panel); }
.faint, .count, .key { color: var(--faint); }
.key span { margin-right: 0.8rem; white-space: nowrap; }
.key b { display: inline-block; width: 1.5rem; border-radius: 3px; text-align: center; }

.grids { display: flex; flex-wrap: wrap; gap: 0 2rem; align-items: flex-start; }
.scroll { max-width: 100%; margin-bottom: 1rem; overflow-x: auto; }
.grid { border-spacing: 2px; font-size: 0.87rem; white-space: nowrap; }
.grid th { font-weight: 400; }
.grid th:first-child { position: sticky; left: 0; min-width: 12.2rem; padding-right: 0.7rem; background: var(--paper); text-align: left; }
.grid thead th { padding-top: 0.6rem; vertical-align: bottom; }
.grid thead th:first-child { font-weight: 700; }
.grid thead span { display: inline-block; writing-mode: vertical-rl; rotate: 180deg; line-height: 1; }
.grid td { min-width: 1.3rem; padding: 0; border-radius: 3px; text-align: center; }
.grid td.fail, .key .fail { color: var(--paper); background: var(--fail); }
.grid td a { display: block; font-weight: 700; text-decoration: none; }
.grid .count { min-width: 3.4rem; padding-left: 0.6rem; text-align: right; font-variant-numeric: tabular-nums; }

article { margin: 1rem 0; padding: 0.9rem 1rem; border: 1px solid var(--rule); border-radius: 6px; }
article details { margin-top: 0.5rem; }
details details { margin-left: 1rem; }
h3 span { margin-right: 0.4rem; padding: 0.1rem 0.5rem; border-radius: 4px; font-size: 0.85rem; display: inline-block; }
.case { display: grid; grid-template-columns: minmax(0, 1fr) 400px; gap: 0.5rem 1.5rem; align-items: start; scroll-margin-top: 6rem; }
dl { display: grid; grid-template-columns: fit-content(9rem) minmax(0, 1fr); gap: 0.15rem 1rem; margin: 0.5rem 0; }
dt { color: var(--faint); font-size: 0.9rem; }
dd { margin: 0; }
dd, pre { font: 0.87rem/1.55 ui-monospace, Menlo, Consolas, monospace; white-space: pre-wrap; }
pre { grid-column: 1 / -1; margin: 0; padding: 0.5rem 0.7rem; border-radius: 4px; background: var(--panel); user-select: all; }
figure { margin: 0.5rem 0; }
figure > svg { display: block; max-width: 100%; height: auto; border-radius: 4px; }

.reach { columns: 19rem; }

@media (max-width: 820px) { .case { grid-template-columns: minmax(0, 1fr); } }
@media (max-width: 520px) {
  body { padding: 0.6rem; }
  article { padding: 0.7rem; }
  dl { grid-template-columns: fit-content(5.5rem) minmax(0, 1fr); column-gap: 0.6rem; }
  .grid { border-spacing: 1px; font-size: 0.75rem; }
  .grid td { min-width: 0.95rem; }
  .grid th:first-child { min-width: 7rem; padding-right: 0.3rem; white-space: normal; }
  .grid .count { display: none; }
}
`);
