type Scalar = string | number | boolean | null | undefined;

/** A decision for every field. Only a scalar can simply be shown, since an object can gain fields of its own. */
export type Rules<View> = {
  [Field in keyof Required<View>]:
    (View[Field] extends Scalar ? 'shown' : never) | ((value: View[Field], view: View) => View[Field]);
};

export type Mask<View> = <Given extends View | null>(view: Given) => Given;

export function shown<Field extends string>(...fields: Field[]): Record<NoInfer<Field>, 'shown'> {
  return Object.fromEntries(fields.map((field) => [field, 'shown'])) as Record<Field, 'shown'>;
}

/** Makes the function that copies a view by its rules. A field that its type does not have is left out. */
export function maskOf<View extends object>(rules: Rules<View>): Mask<View> {
  const ruleOf = new Map<string, 'shown' | ((value: never, view: View) => unknown)>(Object.entries(rules));
  return (view) => {
    if (view === null) return view;
    const copy: Record<string, unknown> = {};
    for (const [field, value] of Object.entries(view)) {
      const rule = ruleOf.get(field);
      if (rule) copy[field] = rule === 'shown' ? value : rule(value as never, view);
    }
    return copy as typeof view;
  };
}
