import { describe, expect, it } from 'vitest';
import { fitAxis } from './axis.ts';
import { box } from '../experiment/pictures.ts';
import { contours, guide, line, markers, region, renderFigure } from './index.ts';

describe('axes', () => {
  it('rounds a log axis out to decades, and ignores what it cannot show', () => {
    const axis = fitAxis({ scale: 'log' }, [0, -1, NaN, 2e-3, 50], 5);
    expect(axis.ticks.map(({ label }) => label)).toEqual(['10⁻³', '10⁻²', '10⁻¹', '1', '10¹', '10²']);
    expect(axis(10 ** -0.5)).toBeCloseTo(0.5);
    expect(Number.isFinite(axis(0))).toBe(false);
  });

  it('shows both signs on a signed log axis', () => {
    const axis = fitAxis({ scale: 'signed-log' }, [-100, 100], 6);
    expect(axis.ticks.map(({ label }) => label)).toEqual(['−10²', '−10¹', '−1', '0', '1', '10¹', '10²']);
    expect(axis(0)).toBeCloseTo(0.5);
  });

  it.each(['linear', 'log', 'signed-log'])('has ticks for no data, equal data and a narrow %s domain', (scale) => {
    for (const axis of [
      fitAxis({ scale }, [], 5),
      fitAxis({ scale }, [1, 1], 5),
      fitAxis({ scale, domain: [2, 6] }, [], 5),
    ]) {
      expect(axis.ticks.length).toBeGreaterThan(1);
      expect(axis(axis.domain[1])).toBeCloseTo(1);
    }
  });
});

describe('figures', () => {
  it('keeps every text as text', () => {
    const hostile = '<script>"&\u0007';
    const marks = [line([[0, 1]], { label: hostile, colour: hostile }), markers([[0, 1]], { label: `${hostile} too` })];
    const panel = { title: hostile, x: { categories: [hostile] }, y: { label: hostile }, marks };
    const svg = renderFigure({ title: hostile, caption: hostile, panels: [panel] });
    expect(svg).not.toContain('<script');
    expect(svg).not.toContain('\u0007');
    expect(svg.match(/&lt;script&gt;&quot;&amp;/g)).toHaveLength(10);
  });

  it('breaks a line where a value cannot be shown, and writes no NaN', () => {
    const points = [1, 2, 0, 4, 5, Infinity].map((y, x) => [x + 1, y]);
    const marks = [
      region([points]),
      line(points, { dots: true, colour: 'teal' }),
      markers(points, { shape: 'cross' }),
      guide({ slope: 2, through: [1, 1] }),
      guide({ y: 0 }),
      ...box(2, [0, NaN], 'red'),
    ];
    const svg = renderFigure({ panels: [{ x: { scale: 'log' }, y: { scale: 'log' }, marks }, { marks: [] }] });
    expect(svg).not.toMatch(/NaN|Infinity|undefined/);
    expect(svg.match(/<path d="([^"]*)" fill="none" stroke="teal"/)[1].replace(/[^ML]/g, '')).toBe('MLML');
  });

  it('draws a contour where the function has its level, all the way round', () => {
    const same = Object.assign((value) => value, { domain: [-100, 100] });
    const path = contours(([a, b]) => (a < -90 ? NaN : a * a + 4 * b * b), [6400]).draw(same, same);
    const points = [...path.matchAll(/[ML](\S+) ([\d.-]+)/g)].map(([, a, b]) => [Number(a), Number(b)]);
    for (const [a, b] of points) expect(Math.hypot(a, 2 * b)).toBeCloseTo(80, 0);
    expect(new Set(points.map(([a, b]) => Math.floor(Math.atan2(2 * b, a)))).size).toBe(8);
  });

  it('puts the median of a box on a log axis at the median logarithm', () => {
    let height;
    const probe = { draw: (_, y) => ((height = y(1e-3)), '') };
    const marks = [...box(0, [1e-7, 1e-4, 1e-2, 1], 'red'), probe];
    const svg = renderFigure({ panels: [{ x: { categories: ['a'] }, y: { scale: 'log' }, marks }] });
    expect(Number(svg.match(/M[\d.]+ ([\d.]+)L[\d. ]+"[^>]*stroke-width="2.5"/)[1])).toBeCloseTo(height, 0);
  });
});
