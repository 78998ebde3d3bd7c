import { Get, Param } from '@nestjs/common';
import { z } from 'zod';
import { REPLAY_CHOICES } from '../../operations/recovery/replay.entity.js';
import { ReplaysService } from '../../operations/recovery/replays.service.js';
import { SvixQuery } from '../http/input.js';
import { EMPTY_LIST, type List, listOfPage, listQueryOf, pageQueryOf } from '../http/list.js';
import { SvixController, SvixRoute } from '../http/route.decorator.js';
import { REPLAY_STATUSES, showTask, type Task, TASK_TYPES } from './task.js';

const querySchema = listQueryOf('rpl').extend({
  status: z.enum(['running', 'finished', 'failed']).optional(),
  task: z.string().optional(),
});

@SvixController('background-task')
export class TasksController {
  constructor(private readonly replays: ReplaysService) {}

  @Get()
  @SvixRoute('app')
  async list(@SvixQuery(querySchema) query: z.output<typeof querySchema>): Promise<List<Task>> {
    const { task, status } = query;
    const only = REPLAY_CHOICES.filter((choice) => task === undefined || TASK_TYPES[choice] === task);
    if (only.length === 0) return EMPTY_LIST;
    const filters = { only, status: status && REPLAY_STATUSES[status] };
    const page = await this.replays.listAcrossTenants({ ...pageQueryOf(query), ...filters });
    return listOfPage(page, query, ({ id }) => id, showTask);
  }

  @Get(':id')
  @SvixRoute('app')
  async get(@Param('id') id: string): Promise<Task> {
    return showTask(await this.replays.getAcrossTenants(id));
  }
}
