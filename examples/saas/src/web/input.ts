import { BadRequestException, type PipeTransform } from '@nestjs/common';
import { z } from 'zod';

/** A name on one line. */
export const nameSchema = z
  .string()
  .trim()
  .regex(/^\P{Cc}{1,100}$/u, 'Give 1 to 100 characters on one line');

/** A pipe that lets through only what fits the schema. */
export function checkedBy(schema: z.ZodType): PipeTransform {
  return {
    transform(value: unknown) {
      const result = schema.safeParse(value);
      if (!result.success) throw new BadRequestException(z.prettifyError(result.error));
      return result.data;
    },
  };
}
