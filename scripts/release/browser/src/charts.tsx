// Draws the two kinds of chart. The engine chooses their titles, ticks and figures.

import type { ComponentChildren } from "preact";
import type { Axis, Curve, Dots } from "./protocol";

const WIDTH = 400;
const HEIGHT = 290;
const TOP = 26;
const BOTTOM = HEIGHT - 44;
const RIGHT = WIDTH - 24;
// The room that the labels on the left need.
const LEFT_OF_A_CURVE = 92;
const LEFT_OF_DOTS = 96;
const GAP = 8;

type Scale = (value: number) => number;

function scale(axis: Axis, from: number, to: number): Scale {
  const low = axis.ticks.at(0)?.value ?? 0;
  const high = axis.ticks.at(-1)?.value ?? 1;
  return (value) => from + ((value - low) / (high - low)) * (to - from);
}

function Chart(props: {
  title: string;
  axis: Axis;
  x: Scale;
  legend?: string[];
  children: ComponentChildren;
}) {
  return (
    <figure class="chart figures">
      <figcaption>{props.title}</figcaption>
      <svg viewBox={`0 0 ${WIDTH} ${HEIGHT}`} role="img" aria-label={props.title}>
        {props.axis.ticks.map((tick) => (
          <g key={tick.value} transform={`translate(${props.x(tick.value)})`}>
            <line class="grid" y1={TOP} y2={BOTTOM} />
            <text y={BOTTOM + 16} text-anchor="middle">
              {tick.text}
            </text>
          </g>
        ))}
        <text x={RIGHT} y={HEIGHT - GAP} text-anchor="end">
          {props.axis.label}
        </text>
        {props.children}
      </svg>
      <div class="legend">
        {props.legend?.map((label, series, all) => (
          <span key={label} class={series === all.length - 1 ? "after" : "before"}>
            {label}
          </span>
        ))}
      </div>
    </figure>
  );
}

export function CurveView({ curve }: { curve: Curve }) {
  const x = scale(curve.x, LEFT_OF_A_CURVE, RIGHT);
  const y = scale(curve.y, BOTTOM, TOP);
  const [level, cost, label] = curve.marked;
  // The curve rises to the right, so the space above it and to the left is free.
  const hasRoomOnTheLeft = x(level) > WIDTH / 2;
  return (
    <Chart title={curve.title} axis={curve.x} x={x}>
      <text y={12}>{curve.y.label}</text>
      {curve.y.ticks.map((tick) => (
        <g key={tick.value} transform={`translate(0 ${y(tick.value)})`}>
          <line class="grid" x1={LEFT_OF_A_CURVE} x2={RIGHT} />
          <text x={LEFT_OF_A_CURVE - GAP} dy="0.35em" text-anchor="end">
            {tick.text}
          </text>
        </g>
      ))}
      <polyline
        class="curve"
        points={curve.points.map(([level, cost]) => `${x(level)},${y(cost)}`).join(" ")}
      />
      <circle class="marked" cx={x(level)} cy={y(cost)} r="5" />
      <text
        class="strong"
        x={x(level)}
        y={y(cost) - GAP - 2}
        text-anchor={hasRoomOnTheLeft ? "end" : "start"}
      >
        {label}
      </text>
    </Chart>
  );
}

export function DotsView({ dots }: { dots: Dots }) {
  const x = scale(dots.axis, LEFT_OF_DOTS, RIGHT - 2 * GAP);
  const rowHeight = (BOTTOM - TOP) / dots.rows.length;
  return (
    <Chart title={dots.title} axis={dots.axis} x={x} legend={dots.legend}>
      <g transform={`translate(${x(dots.line.value)})`}>
        <line class="target" y1={TOP - GAP} y2={BOTTOM} />
        <text y={12} text-anchor="middle">
          {dots.line.text}
        </text>
      </g>
      {dots.rows.map(([label, marks], row) => {
        const places = marks.map((mark) => x(mark.value));
        return (
          <g key={label} transform={`translate(0 ${TOP + (row + 0.5) * rowHeight})`}>
            <text dy="0.35em">{label}</text>
            <line class="lift" x1={Math.min(...places)} x2={Math.max(...places)} />
            {marks.map((mark, series) => {
              const isLast = series === marks.length - 1;
              return (
                <g key={series} transform={`translate(${x(mark.value)})`}>
                  <circle class={isLast ? "after" : "before"} r="4.5" />
                  <text
                    class="value"
                    x={isLast ? GAP : -GAP}
                    dy="0.35em"
                    text-anchor={isLast ? "start" : "end"}
                  >
                    {mark.text}
                  </text>
                </g>
              );
            })}
          </g>
        );
      })}
    </Chart>
  );
}
