FROM node:24-slim AS build
WORKDIR /app
COPY . .
RUN npm ci --ignore-scripts && npm run build
# npm packs no symbolic links, and the embedded Postgres needs some.
RUN cd node_modules/@embedded-postgres/* && npm run postinstall

FROM node:24-slim
WORKDIR /app
COPY package.json package-lock.json ./
# Of the optional packages, an image needs the embedded Postgres and not the spare Node.
RUN npm ci --ignore-scripts --omit=dev --omit=optional && npm cache clean --force
COPY --from=build /app/node_modules/@embedded-postgres node_modules/@embedded-postgres
COPY bin bin
COPY prisma/migrations prisma/migrations
COPY --from=build /app/dist dist
# Only "start" keeps anything in /data.
RUN install -d -o 1000 -g 1000 /data && ln -s /app/bin/sluice.js /usr/local/bin/sluice
VOLUME /data
ENV SLUICE_HOST=0.0.0.0 SLUICE_DATA_DIR=/data
USER 1000:1000
EXPOSE 8080
ENTRYPOINT ["node", "bin/sluice.js"]
CMD ["start"]
