import { encodeUpdate } from '../../p4runtime/encode.js';
import type { DirectMeterConfig, MeterConfig } from '../../p4runtime/index.js';
import type { SwitchModel } from './model.js';

/** P4Runtime's rates are whole numbers a second, and labs often want a packet every two seconds. */
export function setMeter(
  model: Pick<SwitchModel, 'schema' | 'add' | 'write'>,
  meter: MeterConfig | DirectMeterConfig,
): void {
  const { rates } = meter;
  const rounded = { ...meter, rates: { ...rates, cir: Math.ceil(rates.cir), pir: Math.ceil(rates.pir) } };
  model.write('modify', rounded);
  if (Number.isInteger(rates.cir) && Number.isInteger(rates.pir)) return;
  const entity = encodeUpdate(model.schema, { type: 'modify', entity: rounded }).entity!;
  (entity.meterEntry ?? entity.directMeterEntry)!.config = rates;
  model.add({
    run: (console) => console.modify(entity),
    otherwise: 'P4Runtime has no fractions of a rate, so these were rounded up to whole numbers a second.',
  });
}
